package differential

import (
	"cmp"
	_ "embed"
	"flag"
	"fmt"
	"strings"
	"testing"

	"github.com/invar/invar/internal/testkit/gcc"
	"github.com/invar/invar/internal/testkit/randomc"
)

//go:embed testdata/aliases.c
var aliasHarness string

var aliasedPrograms = flag.Int("aliased", 40, "how many programs full of aliases to try")

// sanitized are the checks for the faults that stop a run of such a program.
var sanitized = []string{"memory", "bounds", "shift"}

// eachAliased runs programs full of aliases under the sanitizers, and judges each.
func eachAliased(t *testing.T, n int, judge func(sample) error) {
	t.Helper()
	for done := 0; done < n; done += batchSize {
		for _, s := range observeAliased(t, *seed+uint64(done), min(batchSize, n-done)) {
			if err := judge(s); err != nil {
				t.Errorf("seed %d: %v", s.seed, err)
				if n == 1 {
					t.Log("\n" + numbered(planted(s)))
				}
			}
		}
	}
}

func observeAliased(t *testing.T, first uint64, n int) []sample {
	t.Helper()
	samples, entries := make([]sample, n), make([]string, n)
	unit := []string{aliasHarness}
	for i := range samples {
		seed, prefix := first+uint64(i), fmt.Sprintf("p%d_", i)
		program := randomc.Aliased(seed, prefix)
		samples[i], entries[i] = sample{seed: seed, model: lp64, text: program.Text}, prefix+"main"
		unit = append(unit, fmt.Sprintf("#line 1 \"seed %d\"\n%s", seed, program.Observed))
	}
	printed, err := gcc.Run(t.Context(), sanitize(t, unit, entries))
	if err != nil {
		t.Fatal(err)
	}
	return withPrinted(t, samples, printed)
}

// sanitize compiles the parts of a unit, with a main that has the harness run each entry.
func sanitize(t *testing.T, unit, entries []string) string {
	t.Helper()
	main := fmt.Sprintf("int main(void) { return run_all((int (*[])(void)){%s}, %d); }\n", strings.Join(entries, ", "), len(entries))
	// Calls are quicker to compile than inline tests.
	return compile(t, lp64, strings.Join(unit, "")+main, "-fno-builtin", "-fsanitize=address,bounds,shift-exponent",
		"-fsanitize-undefined-trap-on-error", "--param=asan-instrumentation-with-call-threshold=0")
}

func TestValuesCoverAliasedRuns(t *testing.T) {
	var count coverage
	eachAliased(t, *aliasedPrograms, func(s sample) error { return count.judge(t, s) })
	t.Logf("%+v", count)
	if *aliasedPrograms >= 40 && (count.faults == 0 || count.exact < count.facts/10 || count.planted == 0) {
		t.Error("too little was compared")
	}
}

func TestAliasedRunsStayWithinInvariants(t *testing.T) {
	var count tally
	eachAliased(t, *aliasedPrograms, func(s sample) error {
		if s.seed%2 == 0 || s.has("fault") {
			s.checks = sanitized
		}
		s.text = planted(s)
		return cmp.Or(count.judge(t, s, []string{"intervals", "intervals", "zones", "auto"}[s.seed/2%4]), count.judge(t, s, sliced))
	})
	t.Logf("%+v", count)
	if *aliasedPrograms >= 40 && (count.certified == 0 || count.constraints == 0) {
		t.Error("too little was compared")
	}
}
