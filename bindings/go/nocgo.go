//go:build !cgo

package duanci

// The compiler prints this undefined name, which says why the build fails.
var _ = duanci_needs_cgo__install_a_C_compiler_and_set_CGO_ENABLED_to_1
