package main

import (
	"fmt"
	"slices"
	"strings"
)

// integerTracks compares the total times of invar and Z3 on one core, over the files of
// CHC-COMP's two integer tracks that both decide.
func integerTracks(b *bench) {
	for _, suite := range []string{"chc25-lia-lin", "chc25-lia"} {
		var ours, theirs float64
		both := 0
		for _, t := range b.tasksOf(suite) {
			their := execute(fileLimit, "taskset", "-c", "0", "z3", t.path)
			if answer, _, _ := strings.Cut(their.output, "\n"); !slices.Contains([]string{"sat", "unsat"}, answer) {
				continue
			}
			if our := b.solveAll([]task{t}, "--timeout", fileLimit.String())[0]; isDecided(our) {
				ours, theirs, both = ours+our.milliseconds, theirs+their.milliseconds, both+1
			}
		}
		ratio(fmt.Sprintf("%s, %d files, total: invar / z3", suite, both), ours, theirs, 0.5, "ms")
	}
}

// withAMinute prints what a longer timeout gains on the tracks of bit-vectors and of reals.
func withAMinute(b *bench) {
	solved := map[string][]task{}
	for _, suite := range []string{"chc25-bv", "chc25-lra-lin"} {
		solved[suite] = b.solveAll(b.tasksOf(suite), "--timeout", "60s")
	}
	printSuites(solved)
}
