// Package duanci segments and tags Chinese text, through the duanci C library.
//
// Every type is safe for many goroutines. Close frees the C memory at once: it is safe twice and
// beside running calls, and later calls return [ErrClosed]. A value that is dropped without Close
// is freed after a garbage collection. Values can be closed in any order. A copy of a value is the
// same value: closing one closes both, and neither is freed while the other is in use.
//
// Any bytes are accepted as text. A token's Text is a substring of the input, and keeps it alive.
//
// The package needs cgo. Its release holds the library for Linux on amd64 and arm64. From a checkout,
// on other systems, or under the build tag duanci_installed, it finds an installed library through
// pkg-config: the shared one, or the static one under the build tag duanci_static.
package duanci
