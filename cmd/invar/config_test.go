package main

import (
	"testing"
	"time"
)

func TestANamedAnalysisGetsTheLongerTimeout(t *testing.T) {
	for want, all := range map[time.Duration][]settings{
		10 * time.Second: {{}, {Engine: "auto", Template: "auto"}, {Rows: []string{}}, {Without: "bounds", Solver: "z3"}},
		time.Minute: {
			{Engine: "milp"}, {Template: "none"}, {Rows: []string{"x"}}, {Domain: "affine"},
			{Widening: "plain"}, {MILPSolver: "cbc"}, {Split: 1},
		},
	} {
		for _, s := range all {
			if got, err := s.timeLimit(); got != want {
				t.Errorf("%v: got %v, %v; want %v", s.flags(), got, err, want)
			}
		}
	}
}
