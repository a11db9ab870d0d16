// Command goproxy writes the releases of the Go package, the Bleve adapter and the SQLite extension as a folder that
// serves as GOPROXY. `make dist-go` runs it from the checkout:
//
//	go run packaging/goproxy.go [-sqlite] VERSION FOLDER ARCH=STAGE...
//
// Each STAGE holds the archives for one processor. A release has its header and archives beside its Go files, since
// `go mod vendor` copies no other folder.
package main

import (
	"archive/zip"
	"bytes"
	"crypto/sha256"
	"flag"
	"fmt"
	"log"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

const modulePath = "duanci.example/duanci"

const bundledSource = `//go:build %s

package %s

%s// #cgo LDFLAGS: -lpthread -ldl -lm
import "C"

// Go does not look into an archive, so this makes it link again when one changes.
var archivesChecksum = "%x"
`

// A module has the content of each file, by name.
type module map[string][]byte

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// readModule takes a folder's files but its tests, and the licences.
func readModule(folder string) module {
	files := module{}
	for _, pattern := range []string{folder + "/*.go", folder + "/go.mod", folder + "/go.sum", "LICENSE-*", "NOTICE"} {
		for _, path := range must(filepath.Glob(pattern)) {
			if !strings.HasSuffix(path, "_test.go") {
				files[filepath.Base(path)] = must(os.ReadFile(path))
			}
		}
	}
	return files
}

// bundle adds a library's header and archives, and leaves pkg-config to other systems and to the tag duanci_installed.
func (files module) bundle(packageName, library string, stages []string) {
	var arches []string
	var flags strings.Builder
	checksum := sha256.New()
	for _, argument := range stages {
		arch, stage, _ := strings.Cut(argument, "=")
		name := "lib" + library + "_linux_" + arch + ".a"
		files[name] = must(os.ReadFile(filepath.Join(stage, "lib"+library+".a")))
		checksum.Write(files[name])
		arches = append(arches, arch)
		fmt.Fprintf(&flags, "// #cgo %s LDFLAGS: ${SRCDIR}/%s\n", arch, name)
	}
	isBundled := "linux && !android && (" + strings.Join(arches, " || ") + ") && !duanci_installed"
	for name := range files {
		if !strings.HasPrefix(name, "link_") {
			continue
		}
		constraint, rest, _ := bytes.Cut(files[name], []byte("\n"))
		if !bytes.HasPrefix(constraint, []byte("//go:build ")) {
			log.Fatalf("%s does not start with a build constraint", name)
		}
		files[name] = fmt.Appendf(nil, "%s && !(%s)\n%s", constraint, isBundled, rest)
	}
	files["link_bundled.go"] = fmt.Appendf(nil, bundledSource, isBundled, packageName, &flags, checksum.Sum(nil))
	files[library+".h"] = must(os.ReadFile("include/" + library + ".h"))
	files["MODELS.md"] = must(os.ReadFile("models/README.md"))
}

// publish writes the files of Go's proxy protocol. The same content gives the same bytes.
func (files module) publish(proxy, path, version string) {
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for _, name := range slices.Sorted(maps.Keys(files)) {
		must(must(archive.Create(path + "@" + version + "/" + name)).Write(files[name]))
	}
	check(archive.Close())

	folder := filepath.Join(proxy, path, "@v")
	check(os.RemoveAll(folder))
	check(os.MkdirAll(folder, 0o777))
	for name, content := range map[string][]byte{
		"list":            []byte(version + "\n"),
		version + ".info": fmt.Appendf(nil, "{\"Version\": %q}\n", version),
		version + ".mod":  files["go.mod"],
		version + ".zip":  packed.Bytes(),
	} {
		check(os.WriteFile(filepath.Join(folder, name), content, 0o666))
	}
	fmt.Printf("wrote %s@%s to %s\n", path, version, proxy)
}

func main() {
	log.SetFlags(0)
	withSQLite := flag.Bool("sqlite", false, "also release the SQLite extension")
	flag.Parse()
	if flag.NArg() < 3 {
		log.Fatal("usage: goproxy [-sqlite] VERSION FOLDER ARCH=STAGE...")
	}
	version, proxy, stages := flag.Arg(0), flag.Arg(1), flag.Args()[2:]
	files := readModule("bindings/go")
	files.bundle("duanci", "duanci", stages)
	files.publish(proxy, modulePath, version)
	readModule("bindings/bleve").publish(proxy, modulePath+"/bleve", version)
	if *withSQLite {
		files = readModule("bindings/go-sqlite3")
		files.bundle("duancisqlite", "duanci_sqlite", stages)
		files.publish(proxy, modulePath+"/sqlite", version)
	}
}
