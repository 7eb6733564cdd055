package frontend_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/invar/invar/frontend"
)

var assumeInputs = map[string]string{
	"p.c":  "int g;\nint main(int n) {\n int i = 0;\n while (i < n) { int inner = i++; }\n}\n",
	"r.c":  "int main(int n) { int k = n; return n ? main(n - 1) : 0; }",
	"g.c":  "int main(int n) { again:; int k = n--; if (k) goto again; }",
	"p.sl": "(synth-inv inv ((x Int)))\n(define-fun pre ((x Int)) Bool (>= x 0))\n(define-fun step ((x Int) (y Int)) Bool (= y (+ x 1)))\n(define-fun post ((x Int)) Bool (>= x 5))\n(inv-constraint inv pre step post)\n(check-synth)",
}

func TestAssumptionsAreListed(t *testing.T) {
	for _, test := range []struct{ file, assume, want string }{
		{"p.c", "n >= i + g || n != 3", "n >= i + g || n != 3 at the entry"},
		{"p.c", "main:4: i <= n", "i <= n at main:4"},
		{"p.c", "4: i <= n", "i <= n at line 4"},
		{"p.sl", "x >= 5", "x >= 5 at the entry"},
		{"p.sl", "inv: x <= 9", "x <= 9 at inv"},
	} {
		sys, err := frontend.Parse(t.Context(), test.file, []byte(assumeInputs[test.file]), frontend.Options{Assume: []string{test.assume}})
		if err != nil {
			t.Errorf("%s: %v", test.assume, err)
		} else if !slices.Contains(sys.Assumptions, test.want) {
			t.Errorf("%s: got %q, want %q among them", test.assume, sys.Assumptions, test.want)
		}
	}
}

func TestAssumptionsAreRefused(t *testing.T) {
	for _, test := range []struct{ file, assume, want string }{
		{"p.c", "inner > 0", "`inner` is no integer variable"},
		{"p.c", "n * n > 0", "not linear"},
		{"p.c", "", "expected a number or a variable"},
		{"p.c", ": n > 0", "no location before the colon"},
		{"p.c", "1 < 0", "it is false"},
		{"p.c", "0 < n < 1", "it is false"},
		{"p.c", "g > 0", "false of every state"},
		{"p.c", "i > 0", "false of every state"},
		{"p.c", "3: i > 0", "no such loop or predicate"},
		{"p.c", "4: k > 0", "main:4 has no variable `k`"},
		{"p.c", "4: i > 0", "false of every state"},
		{"r.c", "k > 0", "more than once"},
		{"g.c", "k > 0", "more than once"},
		{"p.sl", "y > 0", "inv has no variable `y`"},
		{"p.sl", "x < 0", "false of every state"},
	} {
		_, err := frontend.Parse(t.Context(), test.file, []byte(assumeInputs[test.file]), frontend.Options{Assume: []string{test.assume}})
		if err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%s: got %v, want %q", test.assume, err, test.want)
		}
	}
}
