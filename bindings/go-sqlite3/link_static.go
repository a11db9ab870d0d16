//go:build cgo

package duancisqlite

// #cgo pkg-config: duanci-sqlite-static
import "C"
