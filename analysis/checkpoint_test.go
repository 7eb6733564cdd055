package analysis

import (
	"context"
	"testing"
	"time"

	"github.com/invar/invar/domains"
	"github.com/invar/invar/internal/horn/transform"
	"github.com/invar/invar/logic"
	"github.com/invar/invar/system"
)

// counter begins the analysis of a loop that counts up from 0, with an assertion that
// x is not negative and one without rules. It returns findings that bound x from below.
func counter(t *testing.T, lower int64) (*analysis, findings) {
	x := logic.NewVar("x", logic.Int)
	l, assertion := &system.Location{Name: "loop", Kind: system.Loop, Vars: []*logic.Var{x}}, &system.Assertion{}
	from := []system.Source{{Location: l, Vars: l.Vars}}
	sys := &system.System{Locations: []*system.Location{l}, Assertions: []*system.Assertion{assertion, {}}, Rules: []*system.Rule{
		{Body: logic.True(), Target: l, Args: []logic.Expr{{}}},
		{Sources: from, Body: logic.True(), Target: l, Args: []logic.Expr{{Term: x.Term().Plus(logic.Integer(1))}}},
		{Sources: from, Body: logic.Lt(x.Term(), logic.Term{}), Fails: assertion},
	}}
	a, err := begin(t.Context(), sys, Options{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(a.close)
	a.started = a.started.Add(-time.Hour) // a checkpoint may take twice the time so far
	a.cut = transform.CutPoints(t.Context(), sys)
	bounds := domains.Bounds{Rows: domains.Intervals(l.Vars), Values: []domains.Bound{domains.Infinite(1), domains.Finite(logic.Integer(-lower))}}
	return a, findings{invariants: system.Invariants{l: bounds.Formula()}, bounds: map[*system.Location]domains.Bounds{l: bounds}, least: true}
}

func TestWhatIsLeftWhenTimeRunsOut(t *testing.T) {
	a, found := counter(t, 0)
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	final, err := a.conclude(ended, ended, found)
	if err != nil {
		t.Fatal(err)
	}
	r := a.checkpoint.orEarlier(ended, final)
	if inv := r.Invariants[0]; !r.Certified || inv.Formula != logic.True() || inv.Bounds.Formula() != logic.True() || inv.Least || len(r.Notes) != 1 ||
		r.Reason != interrupted || r.Assertions[0].Verdict != Unknown || r.Assertions[1].Verdict != Safe {
		t.Errorf("without a checkpoint: %+v", r)
	}
	a.checkpoint.due = time.Time{}
	a.save(t.Context(), found)
	if r := a.checkpoint.orEarlier(ended, final); r.Verdict != Safe || a.solver.Queries() > 0 {
		t.Errorf("with one: %+v, after %d queries of the search's solver", r, a.solver.Queries())
	}
}

func TestOwnFalseInvariantIsAnError(t *testing.T) {
	a, found := counter(t, 1)
	if _, err := a.conclude(t.Context(), t.Context(), found); err == nil {
		t.Error("it was passed over at the end")
	}
	a.checkpoint.due = time.Time{}
	if a.save(t.Context(), found); a.checkpoint.fault == nil {
		t.Error("it was passed over at a checkpoint")
	}
}
