package lp

import (
	"math/rand/v2"
	"testing"

	"github.com/invar/invar/logic"
)

func TestDormantRowsChangeNoAnswer(t *testing.T) {
	const columns, rows = 4, 12
	outcomes, slept := map[bool]int{}, 0
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 0))
		eager, lazy := &Tableau{}, &Tableau{Lazy: true}
		sums := map[Var][]Entry{}
		for range columns {
			eager.NewVar()
			lazy.NewVar()
		}
		for range rows {
			sum := entries([]int64{1, random.Int64N(5) - 2, random.Int64N(5) - 2, random.Int64N(5) - 2})
			eager.Define(sum)
			sums[lazy.Define(sum)] = sum
		}
		for range 100 {
			v, side := Var(random.IntN(columns+rows)), Side(random.IntN(2))
			bound := Bound{Exactly(logic.Integer(random.Int64N(9) - 4)), random.IntN(3) == 0}
			eager.SetBound(v, side, bound)
			lazy.SetBound(v, side, bound)
			want, _ := eager.Feasible(t.Context())
			if got, _ := lazy.Feasible(t.Context()); got != want {
				t.Fatalf("seed %d: feasible = %v, but %v with all rows", seed, got, want)
			}
			outcomes[want]++
			for v, sum := range sums {
				if lazy.Value(v).Cmp(lazy.valueOf(sum)) != 0 {
					t.Fatalf("seed %d: variable %d differs from its definition", seed, v)
				}
				if lazy.vars[v].dormant {
					slept++
				}
			}
		}
	}
	if min(outcomes[true], outcomes[false], slept) < 100 {
		t.Errorf("the problems are one-sided: %v, with %d dormant rows", outcomes, slept)
	}
}
