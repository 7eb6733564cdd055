package main

import (
	"fmt"

	"github.com/invar/invar/internal/generate"
)

// growth compares each generated program with a larger one of its kind. A run
// that does not end with "safe" ends the benchmark.
func growth(b *bench) {
	intervals := []string{"--template", "intervals"}
	for _, c := range []struct {
		what    string
		program func(int) string
		flags   []string
		sizes   []int
		target  float64
	}{
		{"loops over one variable, intervals", generate.SharedLoops, intervals, []int{100, 1000}, 15},
		{"loops with own counters, intervals", generate.CountedLoops, intervals, []int{100, 1000}, 15},
		{"guarded branches, intervals", generate.GuardedBranches, intervals, []int{30, 300}, 30},
		{"free branches, intervals", generate.FreeBranches, intervals, []int{30, 300}, 30},
		{"variables in groups", generate.Groups, nil, []int{20, 200}, 20},
		{"functions", generate.Functions, nil, []int{50, 500}, 15},
		{"loop bound, intervals", generate.LoopBound, intervals, []int{1e3, 1e4, 1e9}, 1.2},
		{"loop bound", generate.LoopBound, nil, []int{1e3, 1e4, 1e9}, 1.2},
	} {
		var commands [][]string
		for _, size := range c.sizes {
			file := b.save(fmt.Sprintf("growth%d.c", size), c.program(size))
			commands = append(commands, append([]string{b.invar, file, "--timeout", "0"}, c.flags...))
		}
		const turns = 31
		runs := inTurn(turns, commands...)
		for i, size := range c.sizes[1:] {
			small, large, what := runs[0], runs[i+1], fmt.Sprintf("%s, %d / %d", c.what, size, c.sizes[0])
			ratio(what+": time", large.milliseconds, small.milliseconds, c.target, "ms")
			ratio(what+": memory", large.megabytes, small.megabytes, c.target, "MB")
		}
	}
}
