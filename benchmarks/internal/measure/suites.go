package main

import (
	"encoding/csv"
	"fmt"
	"log"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"sync"
	"time"
)

// A task is a file of a suite, and what invar made of it with no flags.
type task struct {
	path, label string
	flags       []string // that state its property
	run
}

func (t task) verdict() string { return map[int]string{0: "safe", 1: "unsafe"}[t.status] }

var decidingStep = regexp.MustCompile(`([a-z-]+): decided`)

// decidedBy returns the last step that decided an assertion.
func (t task) decidedBy() string {
	if all := decidingStep.FindAllStringSubmatch(t.log, -1); all != nil {
		return all[len(all)-1][1]
	}
	return ""
}

// solveAll runs invar on the tasks, each on one core, and names each verdict that
// contradicts a label.
func (b *bench) solveAll(tasks []task, flags ...string) []task {
	tasks, next := slices.Clone(tasks), make(chan *task)
	var workers sync.WaitGroup
	for core := range runtime.NumCPU() {
		workers.Go(func() {
			for t := range next {
				t.run = execute(2*time.Minute, slices.Concat([]string{"taskset", "-c", fmt.Sprint(core), b.invar, t.path, "--verbose"}, t.flags, flags)...)
				if v := t.verdict(); v == "" && t.status != 3 {
					log.Fatalf("%s: invar %q ends with status %d:\n%s", t.path, flags, t.status, t.log)
				} else if v != "" && t.label != "-" && v != t.label {
					fmt.Printf("CONTRADICTION: %s is labelled %s, and invar %q says %s\n", t.path, t.label, flags, v)
				}
			}
		})
	}
	for i := range tasks {
		next <- &tasks[i]
	}
	close(next)
	workers.Wait()
	return tasks
}

// baseline returns the tasks of each suite, solved with the standard limit.
func (b *bench) baseline() map[string][]task {
	if b.solved != nil {
		return b.solved
	}
	b.solved = map[string][]task{}
	for _, labels := range b.files("*/expected.tsv") {
		// The programs of c-embedded have no assertions: see embedded and loops.
		if suite := filepath.Base(filepath.Dir(labels)); suite != "c-embedded" {
			b.solved[suite] = b.solveAll(b.tasksOf(suite), "--timeout", fileLimit.String())
		}
	}
	return b.solved
}

func (b *bench) tasksOf(suite string) (tasks []task) {
	var flags []string
	if suite == "c-termination" {
		flags = []string{"--checks", "termination"}
	}
	for _, row := range readTable(filepath.Join(b.suites, suite, "expected.tsv"))[1:] {
		tasks = append(tasks, task{path: filepath.Join(b.suites, suite, row[0]), label: row[1], flags: flags})
	}
	return tasks
}

func readTable(path string) [][]string {
	file, err := os.Open(path)
	if err != nil {
		log.Fatal(err)
	}
	reader := csv.NewReader(file)
	reader.Comma = '\t'
	rows, err := reader.ReadAll()
	if _ = file.Close(); err != nil {
		log.Fatal(err)
	}
	return rows
}

func count(tasks []task, holds func(task) bool) int {
	return len(slices.DeleteFunc(slices.Clone(tasks), func(t task) bool { return !holds(t) }))
}

func isDecided(t task) bool { return t.verdict() != "" }

// suites prints how many files of each suite invar decides.
func suites(b *bench) {
	printSuites(b.baseline())
}

func printSuites(solved map[string][]task) {
	fmt.Println("| Suite | Files | Decided | Safe | Unsafe | Median ms | Peak MB |\n|---|---|---|---|---|---|---|")
	for _, name := range slices.Sorted(maps.Keys(solved)) {
		tasks := solved[name]
		var times []float64
		var peak float64
		for _, t := range tasks {
			times, peak = append(times, t.milliseconds), max(peak, t.megabytes)
		}
		decided, safe := count(tasks, isDecided), count(tasks, func(t task) bool { return t.verdict() == "safe" })
		fmt.Printf("| `%s` | %d | %d | %d | %d | %.0f | %.0f |\n", name, len(tasks), decided, safe, decided-safe, median(times), peak)
	}
}

// pieces are what several steps share or build on, so that their absence can
// show in a file that any step decides.
var pieces = []string{"slicing", "equalities", "congruences", "relations", "carried-rows", "steady-rows", "octagons", "hull-rows"}

// steps prints what each step of auto adds: the files that are lost without it.
func steps(b *bench) {
	const limit = 2 * time.Second
	var quick []task // with room to spare, so that a loss is no accident of timing
	for _, tasks := range b.baseline() {
		quick = append(quick, slices.DeleteFunc(slices.Clone(tasks), func(t task) bool {
			return !isDecided(t) || t.milliseconds > float64(limit.Milliseconds())/2
		})...)
	}
	names := slices.Clone(pieces)
	for _, t := range quick {
		if name := t.decidedBy(); name != "" && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	slices.Sort(names[len(pieces):])
	fmt.Println("| Step or piece | Decides | Lost without it |\n|---|---|---|")
	for _, name := range names {
		own := func(t task) bool { return t.decidedBy() == name }
		affected := slices.DeleteFunc(slices.Clone(quick), func(t task) bool {
			return !own(t) && (!slices.Contains(pieces, name) || t.verdict() == "unsafe" || t.decidedBy() == "bounds")
		})
		without := b.solveAll(affected, "--timeout", limit.String(), "--without", name)
		fmt.Printf("| `%s` | %d | %d |\n", name, count(quick, own), len(without)-count(without, isDecided))
	}
}
