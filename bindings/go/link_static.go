//go:build duanci_static

package duanci

// #cgo pkg-config: duanci-static
import "C"
