package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"

	"github.com/invar/invar/internal/generate"
)

var batchFiles = flag.Int("batch-files", 10000, "how many tiny files the benchmark batch runs; its other sizes follow")

// batch measures how a batch scales with jobs, and what it adds to its processes.
func batch(b *bench) {
	// Every run gets a new folder, or it would only resume.
	runBatch := func(suite string, jobs int) run {
		out, err := os.MkdirTemp(b.scratch, "batch")
		if err != nil {
			log.Fatal(err)
		}
		return typical(1, b.invar, "batch", suite, "--out", out, fmt.Sprint("--jobs=", jobs))
	}

	busy, _ := b.saveSuite("busy", ".smt2", max(2, *batchFiles/250), func(int) string { return generate.Blowup(9) })
	var one, two []float64
	for range 5 {
		one, two = append(one, runBatch(busy, 1).milliseconds), append(two, runBatch(busy, 2).milliseconds)
	}
	ratio("batch: two jobs / one job", median(two), median(one), 1/1.8, "ms")

	tiny := func(i int) string {
		return fmt.Sprintf("int main() { int i = 0; while (i < %d) i++; assert(i == %[1]d); }\n", i+1)
	}
	few, _ := b.saveSuite("few", ".c", max(1, *batchFiles/10), tiny)
	many, list := b.saveSuite("many", ".c", *batchFiles, tiny)
	small, large := runBatch(few, 2), runBatch(many, 2)
	xargs := typical(1, "xargs", "-0", "-a", list, "-P2", "-n1", b.invar)
	ratio(fmt.Sprintf("batch: %d tiny files / xargs -P2 -n1 invar", *batchFiles), large.milliseconds, xargs.milliseconds, 1.3, "ms")
	ratio("batch: peak memory / that for a tenth of the files", large.megabytes, small.megabytes, 2, "MB")
}

// saveSuite returns a folder of generated files, and a list of them for xargs -0.
func (b *bench) saveSuite(name, extension string, size int, text func(int) string) (folder, list string) {
	folder = filepath.Join(b.scratch, name)
	if err := os.MkdirAll(folder, 0o700); err != nil {
		log.Fatal(err)
	}
	paths := make([]string, size)
	for i := range paths {
		paths[i] = b.save(filepath.Join(name, fmt.Sprint(i, extension)), text(i))
	}
	return folder, b.save(name+".list", strings.Join(paths, "\x00"))
}
