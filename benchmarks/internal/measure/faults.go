package main

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/invar/invar/internal/testkit/randomc"
)

// faults counts the programs with one memory fault that are refuted, and their
// mended twins that are proved. The differential test confirms their labels.
func faults(b *bench) {
	const (
		programs     = 300
		target       = 0.9
		safe, unsafe = 0, 1 // exit statuses
	)
	for _, side := range []struct {
		what         string
		text         func(randomc.Fault) string
		right, wrong int
	}{
		{"faults refuted", func(f randomc.Fault) string { return f.Faulty }, unsafe, safe},
		{"mended twins proved", func(f randomc.Fault) string { return f.Mended }, safe, unsafe},
	} {
		right, wrong, missed := 0, 0, map[string][]string{}
		for _, f := range randomc.Faults(1, programs) {
			switch execute(time.Minute, b.invar, b.save("fault.c", side.text(f)), "--checks", "memory", "--timeout", "2s").status {
			case side.right:
				right++
			case side.wrong:
				wrong++
				fmt.Printf("WRONG verdict for:\n%s", side.text(f))
			default:
				missed[f.Kind] = append(missed[f.Kind], f.Storage)
			}
		}
		verdict := "met"
		if right < target*programs || wrong > 0 {
			verdict = "MISSED"
		}
		fmt.Printf("%-62s %d of %d, %d wrong  (at least %.0f%% and none wrong: %s)\n", side.what, right, programs, wrong, 100*target, verdict)
		for _, kind := range slices.Sorted(maps.Keys(missed)) {
			fmt.Printf("    undecided: %s %v\n", kind, missed[kind])
		}
	}
}
