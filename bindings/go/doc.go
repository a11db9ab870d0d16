// Package duanci segments and tags Chinese text, through the duanci C library.
//
// Every type is safe for many goroutines. Close frees the C memory at once: it is safe twice and
// beside running calls, and later calls return [ErrClosed]. A value that is dropped without Close
// is freed after a garbage collection. Values can be closed in any order.
//
// Any bytes are accepted as text. A token's Text is a substring of the input, and keeps it alive.
//
// The package needs cgo, and finds the library through pkg-config. It links the shared library, or
// the static one under the build tag duanci_static.
package duanci
