// Package acsl adds annotations to a C file, and changes nothing else in it.
package acsl

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/invar/invar/internal/syntax/csource"
	"github.com/invar/invar/logic"
	"github.com/invar/invar/report/internal/cexpr"
	"github.com/invar/invar/system"
)

// renameAssert is needed because Frama-C refuses a function named assert (CERT
// MSC38-C). It does not expand that macro in annotations.
const renameAssert = "#ifdef __FRAMAC__\n#define assert invar_assert\n#endif\n"

// Invariants gives the invariant of a location. If framed, the loop gets an exact list
// of what it assigns, so a prover keeps what it knew of all else.
type Invariants func(l *system.Location, framed bool) *logic.Formula

// Variants has the linear function that ranks a location, if one does.
type Variants map[*system.Location]string

// Annotate returns the text of source with the invariant, the frame and the variant of each
// of its loops, and with a contract for each primitive and each function that is called.
func Annotate(source system.File, outline *csource.Outline, defined map[*system.Location]system.Defined, inv Invariants, variants Variants) string {
	text := string(source.Text)
	f := newFile(text)
	for _, p := range outline.Primitives {
		f.addContract(p, p.Declaration.File == source.Name)
	}
	for _, d := range outline.Definitions {
		// A primitive may be called as an ordinary function too, and has its contract by now.
		if d.File == source.Name && !slices.ContainsFunc(outline.Primitives, func(p *csource.Primitive) bool { return p.Declaration == d.Position }) {
			f.addDefinition(d, defined, inv)
		}
	}
	for _, loop := range outline.Loops {
		if loop.File == source.Name {
			f.addLoop(loop, defined, inv, variants)
		}
	}
	slices.SortStableFunc(f.insertions, func(a, b insertion) int { return cmp.Compare(a.offset, b.offset) })
	var b strings.Builder
	b.WriteString(f.preamble)
	done := 0
	for _, in := range f.insertions {
		b.WriteString(text[done:in.offset])
		b.WriteString(in.text)
		done = in.offset
	}
	b.WriteString(text[done:])
	return b.String()
}

// addContract says what p means. Without that, WP takes an assert for a call that
// does nothing, and reports a proof.
func (f *file) addContract(p *csource.Primitive, declaredHere bool) {
	if p.Name == "assert" {
		if strings.Contains("\n"+f.text, "\n#include <assert.h>") && !declaredHere {
			return // Frama-C's header has a contract
		}
		f.preamble += renameAssert
	}
	if declaredHere {
		at := f.offset(p.Declaration)
		if f.annotationsBefore(at, contractKeywords...) == nil {
			f.annotate(at, []string{contract(p.Role, p.Parameter)})
		}
	} else if p.Prototype != "" {
		f.preamble += "/*@ " + contract(p.Role, "c") + " */\n" + p.Prototype + "\n"
	}
}

func contract(role csource.Role, condition string) string {
	const pure = `assigns \nothing;`
	switch role {
	case csource.Asserts:
		return "requires " + condition + " != 0; " + pure
	case csource.Assumes:
		return pure + " ensures " + condition + " != 0;"
	case csource.Fails:
		return `requires \false; ` + pure
	case csource.Stops:
		return pure + ` ensures \false;`
	default:
		return pure
	}
}

// addLoop annotates loop. A loop may have only one annotation, so ours joins the
// user's: at its start, since a variant must come last.
func (f *file) addLoop(loop *csource.Loop, defined map[*system.Location]system.Defined, invariantOf Invariants, variants Variants) {
	at := f.offset(loop.Position)
	own := f.annotationsBefore(at, "loop", "for", "check loop", "admit loop")
	framed := loop.Framed && !slices.ContainsFunc(loop.Assigns, func(name string) bool { return !cexpr.InACSL(name) }) &&
		!slices.ContainsFunc(own, func(c comment) bool { return strings.Contains(f.words(c), "loop assigns ") })
	inv := system.Invariants{}
	for _, l := range loop.Copies {
		inv[l] = invariantOf(l, framed)
	}
	named := *loop
	named.Vars = maps.Clone(loop.Vars)
	maps.Copy(named.Vars, loop.Entries)
	var clauses []string
	for _, predicate := range cexpr.ACSL(&named, inv, defined) {
		clauses = append(clauses, "loop invariant "+predicate+";")
	}
	if clauses == nil {
		clauses = []string{`loop invariant \true;`}
	}
	if framed {
		clauses = append(clauses, "loop assigns "+cmp.Or(strings.Join(loop.Assigns, ", "), `\nothing`)+";")
	}
	if variant := variants.of(loop, inv); variant != "" && own == nil {
		clauses = append(clauses, "loop variant "+variant+";")
	}
	if own == nil {
		f.annotate(at, clauses)
	} else {
		f.insertions = append(f.insertions, insertion{own[0].start + len("/*@"), " " + strings.Join(clauses, " ")})
	}
}

// of returns the variant that all reachable copies of loop share, if it is over integers
// that have their names there, or else "".
func (v Variants) of(loop *csource.Loop, inv system.Invariants) (shared string) {
	for _, l := range loop.Copies {
		if inv.At(l) == logic.False() {
			continue
		}
		if v[l] == "" || shared != "" && v[l] != shared {
			return ""
		}
		shared = v[l]
		for _, operand := range strings.FieldsFunc(shared, func(c rune) bool { return strings.ContainsRune(" +-*", c) }) {
			isNamed := func(x *logic.Var) bool {
				return x.Name() == operand && loop.Vars[x].Name == operand && x.Sort() == logic.Int
			}
			if strings.Trim(operand, "0123456789") != "" && (!cexpr.InACSL(operand) || !slices.ContainsFunc(l.Vars, isNamed)) {
				return ""
			}
		}
	}
	return shared
}
