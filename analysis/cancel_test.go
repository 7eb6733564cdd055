package analysis_test

import (
	"context"
	"fmt"
	"math"
	"sync/atomic"
	"testing"

	"github.com/invar/invar/analysis"
	"github.com/invar/invar/smt"
	"github.com/invar/invar/system"
)

// A fuse is a context that is cancelled after a number of events. An event is a
// look at the context, or a query in the dump: the steps of auto look only at
// contexts of their own.
type fuse struct {
	context.Context
	cancel context.CancelFunc
	length int64
	burnt  atomic.Int64
}

func (f *fuse) burn() {
	if f.burnt.Add(1) > f.length {
		f.cancel()
	}
}

func (f *fuse) Err() error {
	f.burn()
	return f.Context.Err()
}

func (f *fuse) Write(query []byte) (int, error) {
	f.burn()
	return len(query), nil
}

// analyzeUntil cancels an analysis after the given events, and returns how many there were.
func analyzeUntil(t *testing.T, events int64, sys *system.System, opts analysis.Options) (analysis.Result, int64) {
	t.Helper()
	f := &fuse{length: events}
	f.Context, f.cancel = context.WithCancel(t.Context())
	defer f.cancel()
	opts.Solver = smt.Config{Name: "builtin", Dump: f}
	result, err := analysis.Analyze(f, sys, opts)
	if err != nil {
		t.Fatalf("cancelled after %d events: %v", events, err)
	}
	return result, f.burnt.Load()
}

func TestCancellingAnywhereClaimsNothingFalse(t *testing.T) {
	programs := map[string]string{
		"phases": `int x = 0, y = 0; while (x < 10) { if (x < 5) y++; else y--; x++; } assert(x == 10); assert(y == 0); assert(y == 1);`,
		// Its least bounds depend on how far it is split.
		"gap": `int x = unknown() ? 0 : 9, y = 0; while (unknown()) { if (x > 2) { if (x < 7) y = 5; } } assert(y == 0);`,
		"horn": `(declare-fun p (Int) Bool) (declare-fun q (Int) Bool)
			(assert (p 0))
			(assert (forall ((x Int)) (=> (and (p x) (< x 9)) (q (ite (< x 4) (+ x 1) (+ x 2))))))
			(assert (forall ((x Int)) (=> (q x) (p x))))
			(assert (forall ((x Int)) (=> (and (p x) (> x 10)) false)))`,
	}
	choices := []analysis.Options{{}}
	for _, engine := range []string{"max-strategy", "min-policy", "milp", "kleene"} {
		for _, split := range []int{0, 2} {
			choices = append(choices, analysis.Options{Engine: engine, Template: "intervals", Split: split})
		}
	}
	for name, text := range programs {
		sys := parse(t, text)
		for _, opts := range choices {
			t.Run(fmt.Sprint(name, "/", opts.Engine, "/", opts.Split), func(t *testing.T) {
				whole, events := analyzeUntil(t, math.MaxInt64, sys, opts)
				// The first events are all tried, and ever fewer of the later ones.
				for n := int64(0); n < events; n += 1 + n/8 {
					part, _ := analyzeUntil(t, n, sys, opts)
					for _, fault := range overclaims(part, whole) {
						t.Errorf("cancelled after %d events: %s", n, fault)
					}
				}
			})
		}
	}
}

// overclaims compares the Result of a cancelled analysis with that of a whole one.
func overclaims(part, whole analysis.Result) (faults []string) {
	for i, a := range part.Assertions {
		if want := whole.Assertions[i].Verdict; a.Verdict != analysis.Unknown && want != analysis.Unknown && a.Verdict != want {
			faults = append(faults, fmt.Sprintf("assertion %d is %s, not %s", i, a.Verdict, want))
		}
	}
	if part.Verdict == analysis.Unknown && part.Reason != "interrupted" && (whole.Verdict != analysis.Unknown || part.Reason != whole.Reason) {
		faults = append(faults, "the reason is: "+part.Reason)
	}
	for i, inv := range part.Invariants {
		if got, want := inv.Bounds.Formula(), whole.Invariants[i].Bounds.Formula(); inv.Least && !got.Equal(want) {
			faults = append(faults, fmt.Sprintf("the least bounds at %s are %v, not %v", inv.Location.Name, want, got))
		}
	}
	return faults
}
