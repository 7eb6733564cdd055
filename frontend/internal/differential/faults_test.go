package differential

import (
	"context"
	"flag"
	"fmt"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/invar/invar/analysis"
	"github.com/invar/invar/frontend"
	"github.com/invar/invar/internal/testkit/gcc"
	"github.com/invar/invar/internal/testkit/randomc"
)

var faultyPrograms = flag.Int("faults", 41, "how many programs with one memory fault to try, each with its mended twin")

// fileScope matches what the programs of randomc.Faults name outside their functions.
var fileScope = regexp.MustCompile(`\b(T|main|buf|sink|put|get|fill|clamp|last|stack|push|ring|advance|order|clear|find|view|attach|node|release|choose|owner|drop|copy)\b`)

// The sanitizer must stop each faulty program, and no mended one.
func TestFaultsAreLabelledRightly(t *testing.T) {
	faults := randomc.Faults(*seed, *faultyPrograms)
	unit := []string{aliasHarness, "#undef malloc\n#undef calloc\n#undef realloc\n"}
	var entries []string
	for _, f := range faults {
		for _, text := range []string{f.Faulty, f.Mended} {
			prefix := fmt.Sprintf("p%d_", len(entries))
			// The first run gets the input that shows the fault, and the others any.
			text = strings.ReplaceAll(text, "__VERIFIER_nondet_int()", fmt.Sprintf("(progress->run %% RUNS ? unknown() : %d)", f.Input))
			unit, entries = append(unit, fileScope.ReplaceAllString(text, prefix+"$1")), append(entries, prefix+"main")
		}
	}
	printed, err := gcc.Run(t.Context(), sanitize(t, unit, entries))
	if err != nil {
		t.Fatal(err)
	}
	runs := withPrinted(t, make([]sample, len(entries)), printed)
	for i, f := range faults {
		if faulty, mended := runs[2*i].has("fault"), runs[2*i+1].has("fault"); !faulty || mended {
			t.Errorf("%s, %s: the sanitizer stops the faulty twin: %t, the mended one: %t\n%s", f.Kind, f.Storage, faulty, mended, f.Faulty)
		}
	}
}

func TestFaultsAreRefutedAndTwinsProved(t *testing.T) {
	const patience = 2 * time.Second
	verdict := func(text string) analysis.Verdict {
		sys, err := frontend.Parse(t.Context(), "fault.c", []byte(text), frontend.Options{Checks: []string{"memory"}})
		if err != nil {
			t.Fatalf("%v\n%s", err, numbered(text))
		}
		ctx, cancel := context.WithTimeout(t.Context(), patience)
		defer cancel()
		result, err := analysis.Analyze(ctx, sys, analysis.Options{})
		if err != nil {
			t.Fatalf("%v\n%s", err, numbered(text))
		}
		return result.Verdict
	}
	refuted, proved := 0, 0
	for _, f := range randomc.Faults(*seed, *faultyPrograms) {
		faulty, mended := verdict(f.Faulty), verdict(f.Mended)
		if faulty == analysis.Safe || mended == analysis.Unsafe {
			t.Errorf("%s, %s: the faulty twin is %s and the mended one %s\n%s", f.Kind, f.Storage, faulty, mended, numbered(f.Faulty))
		}
		if faulty == analysis.Unsafe {
			refuted++
		}
		if mended == analysis.Safe {
			proved++
		}
	}
	// scripts/measure holds the shares to their targets. Here a busy machine must not fail them.
	if t.Logf("of %d, %d are refuted and %d proved", *faultyPrograms, refuted, proved); 2*min(refuted, proved) < *faultyPrograms {
		t.Error("fewer than half are decided")
	}
}
