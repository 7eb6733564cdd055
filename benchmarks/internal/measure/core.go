package main

import (
	"fmt"
	"time"

	"github.com/invar/invar/internal/generate"
)

const fileLimit = 10 * time.Second

func hola(b *bench) {
	var intervals, affine, spacer []float64
	for _, file := range b.files("horn-hola/*.smt2") {
		intervals = append(intervals, execute(fileLimit, b.invar, file, "--template", "intervals").milliseconds)
		affine = append(affine, execute(fileLimit, b.invar, file, "--domain", "affine").milliseconds)
		spacer = append(spacer, execute(fileLimit, "z3", file).milliseconds)
	}
	ratio("horn-hola, medians: intervals / z3", median(intervals), median(spacer), 1, "ms")
	ratio("horn-hola, medians: affine / intervals", median(affine), median(intervals), 2, "ms")
}

// blowupCommand bounds x from above alone, as the paper does.
func (b *bench) blowupCommand(n int, flags ...string) []string {
	file := b.save(fmt.Sprintf("g%d.smt2", n), generate.Blowup(n))
	return append([]string{b.invar, file, "--template", "none", "--row", "x0", "--timeout", "0"}, flags...)
}

func blowup(b *bench) {
	for _, c := range []struct {
		n      int
		target float64
	}{{10, 3}, {12, 1.5}} {
		dump := b.save("dump.smt2", "")
		typical(1, b.blowupCommand(c.n, "--solver", "z3", "--dump-smt", dump)...)
		runs := inTurn(9, b.blowupCommand(c.n, "--solver", "z3"), []string{"z3", dump})
		ours, replay := runs[0], runs[1]
		ratio(fmt.Sprintf("G_%d: --solver z3 / z3 replaying the queries", c.n), ours.milliseconds, replay.milliseconds, c.target, "ms")
		ratio(fmt.Sprintf("G_%d: peak memory / 100 MB", c.n), ours.megabytes, 100, 1, "MB")
	}
	// G_13 has 8 times the paths of G_10. Memory is flat if it grows far less than that.
	for _, solver := range []string{"builtin", "z3"} {
		small, large := typical(5, b.blowupCommand(10, "--solver", solver)...), typical(3, b.blowupCommand(13, "--solver", solver)...)
		ratio("G_13 / G_10, --solver "+solver+": time", large.milliseconds, small.milliseconds, 16, "ms")
		ratio("G_13 / G_10, --solver "+solver+": peak memory", large.megabytes, small.megabytes, 1.5, "MB")
	}
}
