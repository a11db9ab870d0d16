//go:build nojieba

package main

// The nojieba tag lets `go vet` run without compiling gojieba's C++.
func jiebaPass() pass { panic("built with the nojieba tag") }
