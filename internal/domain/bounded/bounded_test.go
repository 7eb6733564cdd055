package bounded_test

import (
	"context"
	"errors"
	"testing"

	"github.com/invar/invar/domains"
	"github.com/invar/invar/internal/domain/bounded"
	"github.com/invar/invar/internal/domain/lattice"
	"github.com/invar/invar/logic"
)

func TestACancelledOperationDoesNotVisitEachRow(t *testing.T) {
	var vars []*logic.Var
	var origin, doubled []logic.Expr
	for range 30 {
		v := logic.NewVar("x", logic.Int)
		vars, origin = append(vars, v), append(origin, logic.Expr{})
		doubled = append(doubled, logic.Expr{Term: v.Term().Scale(logic.Integer(2))})
	}
	rows := domains.Octagons(vars)
	empty := bounded.Over(func([]*logic.Var) []logic.Term { return rows })(vars)
	point := empty.Cover(t.Context(), lattice.Step{Args: origin})
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	formula := testing.AllocsPerRun(1, func() { point.Formula() })
	for name, operation := range map[string]func(){
		"Cover": func() {
			if !empty.Cover(ctx, lattice.Step{Args: doubled}).Includes(t.Context(), point) {
				t.Error("Cover has lost a state")
			}
		},
		"Meet": func() {
			if !point.Meet(ctx, point).Includes(t.Context(), point) {
				t.Error("Meet has lost a state")
			}
		},
		"Image": func() {
			if _, _, err := lattice.Image(ctx, nil, point, vars, nil, doubled); !errors.Is(err, context.Canceled) {
				t.Errorf("Image: %v", err)
			}
		},
	} {
		allocations := testing.AllocsPerRun(1, operation)
		if name == "Image" { // which needs the formula first
			allocations -= formula
		}
		if int(allocations) > len(rows)/10 {
			t.Errorf("%s: %v allocations for %d rows", name, allocations, len(rows))
		}
	}
}
