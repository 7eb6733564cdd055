package differential

import (
	"context"
	"fmt"
	"testing"

	"github.com/invar/invar/analysis"
	"github.com/invar/invar/frontend"
	"github.com/invar/invar/internal/testkit/randomc"
	"github.com/invar/invar/logic"
)

// counting prints each new record of a loop's iterations, and ends a run that has had enough.
const counting = `
static long counts[200], records[200], total;
#define ENTER counts[__LINE__] = 0;
#define ITERATE if (++counts[__LINE__] > records[__LINE__]) printf("count %d n %ld\n", __LINE__, ++records[__LINE__]); \
  if (++total > 3000) end_run(0);
`

func TestNoRunExceedsTheBoundOfALoop(t *testing.T) {
	var bounded, tight int
	for done := 0; done < *programs && !t.Failed(); done += batchSize {
		samples, calls := make([]sample, min(batchSize, *programs-done)), ""
		for i := range samples {
			seed, entry := *seed+uint64(done+i), fmt.Sprint("loops", i)
			samples[i] = sample{seed: seed, model: lp64, text: randomc.Loops(seed, "main"), observed: randomc.Loops(seed, entry)}
			calls += fmt.Sprintf("run(%d, %s);\n", i, entry)
		}
		for _, s := range withPrinted(t, samples, execute(t, lp64, harness+counting, samples, calls)) {
			most := map[int]logic.Rat{}
			for _, e := range s.events {
				if n := e.values["n"]; n.Cmp(most[e.line]) > 0 {
					most[e.line] = n
				}
			}
			for line, bound := range iterationsOf(t, s) {
				bounded++
				if d := most[line].Cmp(bound); d > 0 {
					t.Errorf("seed %d: the loop on line %d makes %v iterations, and its bound is %v\n%s", s.seed, line, most[line], bound, numbered(s.text))
				} else if d == 0 {
					tight++
				}
			}
		}
	}
	if t.Logf("%d loops have a bound, and runs reach %d", bounded, tight); tight < *programs/2 {
		t.Error("too little was compared")
	}
}

// iterationsOf returns the bounds that invar gives the loops of s, by their lines.
func iterationsOf(t *testing.T, s sample) map[int]logic.Rat {
	t.Helper()
	opts := frontend.Options{Checks: []string{"termination"}, Defines: []string{"ENTER=", "ITERATE="}}
	sys, err := frontend.Parse(t.Context(), "loops.c", []byte(s.text), opts)
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), analysisTime)
	defer cancel()
	result, err := analysis.Analyze(ctx, sys, analysis.Options{})
	if err != nil {
		t.Fatalf("seed %d: %v", s.seed, err)
	}
	bounds := map[int]logic.Rat{}
	for _, inv := range result.Invariants {
		if inv.Iterations != nil {
			bounds[inv.Location.Line] = *inv.Iterations
		}
	}
	return bounds
}
