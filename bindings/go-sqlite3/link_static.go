//go:build cgo

package duancisqlite

// cgo refuses the --gc-sections of duanci-sqlite-static.pc, so its sibling finds the folder.

// #cgo pkg-config: duanci-static
// #cgo LDFLAGS: -lduanci-sqlite-static -lpthread -ldl -lm
import "C"
