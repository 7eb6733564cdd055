package randomc

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// FloatVariables are those of a program from Floats, in the order of the arguments of MORE.
// The first three are floats, the next two doubles, and the last is an int.
var FloatVariables = []string{"a", "b", "k", "x", "y", "n"}

// Floats returns the body of a C function with one loop, which computes in floating point
// and has no undefined behaviour. It needs <math.h>, assert, the inputs FLOAT() and
// DOUBLE(), and MORE(...), which gets the variables and says whether the loop goes on.
func Floats(seed uint64) string {
	g := floatProgram{rand.New(rand.NewPCG(seed, 0))}
	var b strings.Builder
	fmt.Fprintf(&b, "  float a = %s, b = %s, k = %s;\n", g.start("FLOAT()"), g.start("FLOAT()"), g.oneOf("0", "16777213", "-3"))
	fmt.Fprintf(&b, "  double x = %s, y = %s;\n  int n = %s;\n", g.start("DOUBLE()"), g.start("DOUBLE()"), g.oneOf("0", "16777215", "-7"))
	fmt.Fprintf(&b, "  while (MORE(%s)) {\n", strings.Join(FloatVariables, ", "))
	for range 2 + g.IntN(3) {
		fmt.Fprintf(&b, "    %s\n", g.statement())
	}
	fmt.Fprintf(&b, "    assert(%s);\n  }\n", g.condition())
	return b.String()
}

type floatProgram struct{ *rand.Rand }

func (g floatProgram) oneOf(texts ...string) string { return texts[g.IntN(len(texts))] }

func (g floatProgram) start(input string) string { return g.oneOf(input, input, g.constant()) }

func (g floatProgram) variable() string { return g.oneOf("a", "a", "b", "x", "x", "y") }

func (g floatProgram) constant() string {
	if g.IntN(4) == 0 {
		return g.oneOf("16777216.0f", "9007199254740992.0", "3.4028235e38f", "1.7976931348623157e308", "1e-45f", "1e-38f", "5e-324", "1e30f", "-1e300", "0.0f")
	}
	return g.oneOf("1", "2", "-1", "3", "10", "0.5f", "0.1f", "0.1", "0.9f", "-0.7", "1.0f", "100.0f")
}

func (g floatProgram) statement() string {
	v := g.variable()
	switch g.IntN(12) {
	case 0:
		return fmt.Sprintf("%s = %s;", v, g.oneOf("FLOAT()", "DOUBLE()"))
	case 1:
		return fmt.Sprintf("if (%[1]s > %[2]s) %[1]s = %[2]s; else if (!(%[1]s >= -(%[2]s))) %[1]s = -(%[2]s);", v, g.constant())
	case 2:
		return fmt.Sprintf("if (%[1]s > -1e9 && %[1]s < 1e9) n = %[1]s;", v)
	case 3:
		return g.oneOf("k++;", "k = k * 3 - 1;", "k = n;", "k += 0.5f;", "n++;")
	case 4, 5:
		return fmt.Sprintf("if (%s) %s = %s; else %s = %s;", g.condition(), v, g.expression(1), g.variable(), g.expression(1))
	case 6:
		return fmt.Sprintf("if (%s) continue;", g.condition())
	}
	return fmt.Sprintf("%s = %s;", v, g.expression(2))
}

func (g floatProgram) condition() string {
	if g.IntN(8) == 0 {
		return fmt.Sprintf("%s(%s)", g.oneOf("isnan", "!isnan", "isinf", "isfinite", "!"), g.variable())
	}
	return fmt.Sprintf("%s(%s %s %s)", g.oneOf("", "!"), g.expression(g.IntN(2)), g.oneOf("<", "<=", ">", ">=", "==", "!="), g.oneOf(g.constant(), g.variable()))
}

func (g floatProgram) expression(depth int) string {
	if depth == 0 {
		return g.oneOf(g.variable(), g.variable(), g.variable(), "k")
	}
	x := g.expression(g.IntN(depth))
	switch g.IntN(12) {
	case 0:
		return fmt.Sprintf("%s(%s)", g.oneOf("-", "(float)", "(double)", "fabs", "fabsf"), x)
	case 1, 2:
		name := g.oneOf("sqrt", "sin", "cos", "exp", "log", "atan", "tanh", "acos", "floor", "ceil", "trunc", "round", "rint")
		return fmt.Sprintf("%s%s(%s)", name, g.oneOf("", "f"), x)
	case 3:
		return fmt.Sprintf("%s%s(%s, %s)", g.oneOf("fmin", "fmax", "fmod", "copysign", "atan2"), g.oneOf("", "f"), x, g.oneOf(g.constant(), g.variable()))
	}
	return fmt.Sprintf("(%s %s %s)", x, g.oneOf("+", "+", "-", "*", "*", "/"), g.oneOf(g.constant(), g.constant(), g.expression(g.IntN(depth)), g.variable(), "n"))
}
