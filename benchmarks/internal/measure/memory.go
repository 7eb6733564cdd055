package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"runtime"
	"time"
)

// memory prints the most that invar and its solvers hold together on any file of
// the suites. A batch samples that sum, and invar is run as its peer so that it
// keeps all cores.
func memory(b *bench) {
	out := filepath.Join(b.scratch, "memory")
	// The answers are named, or sat would be read as Z3 means it after a query.
	config := b.save("memory.toml", fmt.Sprintf(`[[runs]]
name = "invar"
command = ["env", "GOMAXPROCS=%d", %q, "--format=model", "--timeout=%v"]
answers = { sat = "safe", unsat = "unsafe" }
`, runtime.NumCPU(), b.invar, fileLimit))
	if r := execute(24*time.Hour, b.invar, "batch", b.suites, "--out", out, "--config", config, "--jobs=1", fmt.Sprint("--timeout=", 2*fileLimit)); r.status != 0 {
		log.Fatalf("the batch ended with status %d:\n%s%s", r.status, r.output, r.log)
	}
	records, err := os.ReadFile(filepath.Join(out, "results.jsonl"))
	if err != nil {
		log.Fatal(err)
	}
	var largest, record struct {
		File  string
		Bytes float64 `json:"peak_bytes"`
	}
	for line := range bytes.Lines(records) {
		if err := json.Unmarshal(line, &record); err != nil {
			log.Fatal(err)
		}
		if record.Bytes > largest.Bytes {
			largest = record
		}
	}
	ratio("peak memory with solvers / 1 GB", largest.Bytes/1e6, 1000, 1, "MB")
	fmt.Println("  on", largest.File)
}
