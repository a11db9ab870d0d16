//go:build !duanci_static

package duanci

// Each way of linking has a file of its own: Go's build cache tells builds apart by their files,
// and not by the names that they give pkg-config.

// #cgo pkg-config: duanci
import "C"
