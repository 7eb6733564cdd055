package congruence

import (
	"testing"

	"github.com/invar/invar/internal/domain/lattice"
	"github.com/invar/invar/internal/testkit/random"
	"github.com/invar/invar/logic"
)

// Dense points make large determinants on the way. None of that may remain.
func TestDensePointsLeaveOnlyThePlantedCongruence(t *testing.T) {
	const dimensions = 24
	s := random.New(1, make([]logic.Sort, dimensions)...)
	x, y, seven := s.Numbers[0], s.Numbers[1], logic.Integer(7)
	var args []logic.Expr
	for _, v := range s.Numbers {
		args = append(args, v.Expr())
	}
	e := Bottom(s.Numbers)
	for range 2 * dimensions {
		point := s.Model()
		point[y] = s.Integer(9).Mul(seven).Sub(point[x])
		if e = e.Cover(t.Context(), lattice.Step{Args: args, Model: point}); !point.Holds(e.Formula()) {
			t.Fatalf("%v lacks the point that it covers", e.Formula())
		}
	}
	if want := logic.Divides(seven, x.Term().Add(y.Term())); !e.Formula().Equal(want) {
		t.Errorf("got %v, want %v", e.Formula(), want)
	}
}

func TestCongruencesHaveSmallCoefficients(t *testing.T) {
	n, z, word := logic.NewVar("n", logic.Int).Term(), logic.NewVar("z", logic.Int).Term(), logic.Integer(1<<32)
	want := logic.Divides(word, z.AddScaled(logic.Integer(-6), n).Plus(logic.Integer(-6)))
	if got := smallest(want.WithTerm(want.Term().Scale(logic.Integer(715827883)))); !got.Equal(want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
