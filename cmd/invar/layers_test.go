package main

import (
	"go/build"
	"io/fs"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/invar/invar/"

// layers is the table of docs/architecture.md, from the bottom up. An entry stands
// for a folder with all below it, and imports only from itself and lower layers.
var layers = [][]string{
	{"logic", "internal/testkit/browser", "internal/run/child", "internal/testkit/fuse", "internal/testkit/gcc", "internal/testkit/randomc", "internal/generate", "internal/graph", "internal/syntax/source", "internal/web", "internal/run/work"},
	{"internal/arith/poly"},
	{"system", "internal/syntax/infix", "internal/arith/bound", "internal/horn/pathcond", "internal/arith/lp", "internal/arith/qe", "internal/testkit/random", "internal/syntax/sexpr"},
	{"smt", "internal/horn/branch", "internal/syntax/csource", "internal/horn/derivation", "internal/horn/facts", "internal/horn/sygus", "internal/theory"},
	{"internal/domain", "internal/testkit/oracle", "internal/horn/trace", "internal/horn/transform"},
	{"domains", "frontend"},
	{"strategy"},
	{"analysis"},
	{"report"},
	{"benchmarks"},
	{"cmd/invar"},
}

// trusted lists all that the judges of an answer may import from invar, so that
// they share no logic with the searches.
var trusted = map[string][]string{
	"analysis/internal/certify":     {"logic", "system", "smt", "internal/theory/array"},
	"analysis/internal/descent":     {"logic", "system", "internal/graph"},
	"internal/theory/datatype":      {"logic", "system", "internal/theory/array"},
	"internal/theory/array":         {"logic", "system", "internal/theory/bitvector"},
	"internal/theory":               {"logic", "system"},
	"internal/theory/bitvector":     {"logic", "system"},
	"internal/theory/tangent":       {"logic", "system"},
	"internal/theory/quotient":      {"logic", "system"},
	"internal/theory/ring":          {"logic", "system", "internal/arith/poly"},
	"analysis/internal/envelope":    {"logic", "system", "smt", "internal/arith/lp"},
	"analysis/internal/replay":      {"logic", "system", "internal/horn/derivation", "internal/horn/trace", "internal/run/work", "internal/theory/array"},
	"frontend/internal/c/interpret": {"logic", "system", "internal/syntax/csource", "internal/horn/trace", "internal/run/work", "frontend/internal/c/ir"},
}

func layerOf(folder string) (entry string, height int) {
	for ; folder != "."; folder = path.Dir(folder) {
		if height := slices.IndexFunc(layers, func(l []string) bool { return slices.Contains(l, folder) }); height >= 0 {
			return folder, height
		}
	}
	return "", -1
}

func TestPackagesKeepToTheirLayers(t *testing.T) {
	const root = "../../"
	err := filepath.WalkDir(root, func(folder string, d fs.DirEntry, err error) error {
		if err != nil || !d.IsDir() {
			return err
		}
		if d.Name() == "testdata" || d.Name() == ".git" {
			return fs.SkipDir
		}
		if pkg, _ := build.ImportDir(folder, 0); len(pkg.GoFiles) > 0 {
			checkPackage(t, strings.TrimPrefix(folder, root), pkg)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

func checkPackage(t *testing.T, name string, pkg *build.Package) {
	if pkg.Doc == "" {
		t.Errorf("%s has no package comment", name)
	}
	entry, height := layerOf(name)
	if height < 0 {
		t.Errorf("%s has no layer: add it here and to docs/architecture.md", name)
		return
	}
	for _, imported := range pkg.Imports {
		imported, ours := strings.CutPrefix(imported, module)
		if !ours {
			continue
		}
		if other, h := layerOf(imported); other != entry && h >= height {
			t.Errorf("%s imports %s, which is not in a lower layer", name, imported)
		}
		if allowed, ok := trusted[name]; ok && !slices.Contains(allowed, imported) {
			t.Errorf("%s imports %s, which is outside the trusted base", name, imported)
		}
	}
}
