package lower

import (
	"cmp"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"modernc.org/cc/v4"

	"github.com/invar/invar/frontend/internal/c/ir"
	"github.com/invar/invar/frontend/internal/c/syntax"
	"github.com/invar/invar/internal/syntax/csource"
	"github.com/invar/invar/internal/syntax/source"
)

// A unit is one file of the program. Each has its own view of the functions and
// variables that it shares with the others, in its own types.
type unit struct {
	file      *syntax.File
	fileScope *scope
	functions map[string]*function
	linked    map[string]*variable // the variables that have linkage
	private   map[string]*linkage  // what is static, by symbol
}

// A linkage is what the declarations of one file say of a function or a variable
// to the linker.
type linkage struct {
	unit   *unit
	at     csource.Origin // of the definition, or else of the first declaration
	symbol string         // its assembler name, or else its name
	// internal says that no other file can name it.
	internal bool
	isWeak   bool // it is declared so
	strength strength
}

// A strength says how a definition fares against another of the same symbol.
type strength uint8

const (
	undefined strength = iota
	inlineOnly
	weak
	common
	strong
)

// rename notes an assembler name, which may be nil.
func (k *linkage) rename(label *cc.Asm) {
	if label != nil {
		k.symbol = strings.Trim(label.Token3.SrcStr(), `" *`)
	}
}

// declareAll takes in the declarations of file. Bodies and initialisers wait until all
// files are linked.
func (l *lowerer) declareAll(file *syntax.File) {
	l.unit = &unit{file: file, functions: map[string]*function{}, linked: map[string]*variable{}, private: map[string]*linkage{}}
	l.fileScope = &scope{unit: l.unit, symbols: map[string]symbol{}}
	l.units, l.scope = append(l.units, l.unit), l.fileScope
	for _, d := range file.Declarations {
		switch d.Case {
		case cc.ExternalDeclarationFuncDef:
			l.definition(d.FunctionDefinition)
		case cc.ExternalDeclarationDecl:
			l.declaration(d.Declaration)
			l.noteDeclaration(d.Declaration)
		case cc.ExternalDeclarationAsmStmt:
			l.assuming(tameAssembly)
		}
	}
}

// link finds the one definition of each external symbol.
func (l *lowerer) link() {
	l.definitions, l.variables = map[string]*function{}, map[string]*variable{}
	for _, u := range l.units {
		for _, name := range slices.Sorted(maps.Keys(u.functions)) {
			f := u.functions[name]
			f.weigh()
			f.notePrivate()
			if old := l.definitions[f.symbol]; f.strength != undefined && !f.internal && (old == nil || f.overrides(&old.linkage)) {
				l.definitions[f.symbol] = f
			}
		}
	}
	declarers := map[string]int{}
	for _, v := range l.statics {
		v.object = nil // one that a sizeof has made knows nothing of the other files
		v.notePrivate()
		if v.isWeak && v.strength != undefined {
			v.strength = weak
		}
		old := l.variables[v.symbol]
		if v.internal || old == nil {
			declarers[v.symbol]++
		}
		if f := l.definitions[v.symbol]; f != nil && !v.internal && v.strength != undefined {
			panic(conflict(&v.linkage, &f.linkage))
		}
		if !v.internal && (old == nil || v.overrides(&old.linkage)) {
			l.variables[v.symbol] = v
		}
	}
	for _, v := range l.statics {
		if v.internal && declarers[v.symbol] > 1 {
			v.owner = filepath.Base(v.unit.file.Name)
		}
	}
}

func (k *linkage) notePrivate() {
	if k.internal {
		k.unit.private[k.symbol] = k
	}
}

// refuseAliasOfStatic refuses k if assembler names give it the symbol of a static
// of its file. The assembler takes the two for one, and the compiler does not.
func (k *linkage) refuseAliasOfStatic() {
	if other := k.unit.private[k.symbol]; other != nil && other != k {
		panic(faultAt(k.at, "a second name for `%s`, which is `static` at %s, is not supported", k.symbol, spell(other.at)))
	}
}

// overrides reports whether k takes the place of old, which has the same symbol.
func (k *linkage) overrides(old *linkage) bool {
	if k.strength == strong && old.strength == strong {
		panic(faultAt(k.at, "`%s` is defined twice, here and at %s: make one of them `static` or `extern`", k.symbol, spell(old.at)))
	}
	return k.strength > old.strength
}

// definitionOf returns the function that a use of f stands for: one with a body,
// if any file has it, and otherwise f.
func (l *lowerer) definitionOf(f *function) *function {
	if v := l.variables[f.symbol]; v != nil && !f.internal && v.strength != undefined {
		panic(conflict(&f.linkage, &v.linkage))
	}
	f.refuseAliasOfStatic()
	g := l.definitions[f.symbol]
	if f.internal || g == nil || f.def != nil && g.strength == inlineOnly {
		g = f
	}
	isAlias := g.aliasOf != ""
	g = g.body()
	l.refuseLostName(f, g)
	if (g.unit != f.unit || isAlias) && !f.implicit && !l.callsAgree(f.typ, g) {
		panic(conflict(&f.linkage, &g.linkage))
	}
	return g
}

// refuseLostName refuses f if it leads to the body g of another name, and something is
// claimed of its own. Assertions and contracts go by the name of the body.
func (l *lowerer) refuseLostName(f, g *function) {
	if f.name == g.name {
		return
	}
	hasContract := (l.checks(Contracts) || f.name == l.Entry) && l.loneContract(f) != nil
	if hasContract || l.isJudgedByName(f.name) {
		panic(faultAt(f.at, "`%s` as a second name for `%s` is not supported: give it a body that calls `%[2]s`", f.name, g.name))
	}
}

// body returns f or, if it is an alias, the function of its file that it names.
func (f *function) body() *function {
	if f.aliasOf == "" {
		return f
	}
	if g := f.unit.functions[f.aliasOf]; g != nil && g.symbol == f.aliasOf && g.def != nil && f.def == nil && f.refusal == "" {
		return g
	}
	panic(faultAt(f.at, "the alias `%s` is not supported: `%s` must be a function with a body in this file", f.name, f.aliasOf))
}

// homeOf returns the variable that a use of v stands for.
func (l *lowerer) homeOf(v *variable) *variable {
	if v.home != nil || v.unit == nil || v.internal || l.variables == nil {
		return cmp.Or(v.home, v)
	}
	v.refuseAliasOfStatic()
	if f := l.definitions[v.symbol]; f != nil {
		panic(conflict(&v.linkage, &f.linkage))
	}
	if l.variables[v.symbol] == nil { // only a block declares it
		l.variables[v.symbol] = v
	}
	home := l.variables[v.symbol]
	if v.isWeak && home.strength == undefined { // its address may be null
		panic(faultAt(v.at, "the weak variable `%s`, which no file defines, is not supported", v.symbol))
	}
	if !l.storedAlike(v.typ, home.typ) {
		panic(conflict(&v.linkage, &home.linkage))
	}
	if v.typ.kind == arrayKind && v.typ.length == nil {
		v.typ = arrayOf(v.typ.elem, home.typ.length)
	}
	v.home = home
	return home
}

// storedAlike reports whether two files, of which one says s and the other t,
// agree on what each byte of an object means. They need not agree on names and
// qualifiers, nor on what a pointer points to.
func (l *lowerer) storedAlike(s, t *cType) bool {
	switch {
	case s.kind != t.kind:
		return false
	case s.kind == arrayKind:
		m, _ := smallConstant(s.length)
		n, _ := smallConstant(t.length)
		return (s.length == nil || t.length == nil || m == n) && l.storedAlike(s.elem, t.elem)
	case s.kind != recordKind:
		return s.scalar == t.scalar
	case s.flaw() != "" || t.flaw() != "": // then that file can only take its address
		return true
	}
	return s.record.size == t.record.size && slices.EqualFunc(s.record.fields, t.record.fields, func(f, g field) bool {
		return f.offset == g.offset && f.bit == g.bit && l.storedAlike(f.typ, g.typ)
	})
}

// callsAgree reports whether a call through the type t suits the definition g.
func (l *lowerer) callsAgree(t *cType, g *function) bool {
	if !l.storedAlike(t.elem, g.typ.elem) {
		return false
	}
	return !t.prototyped || t.variadic == g.typ.variadic && slices.EqualFunc(t.params, g.typ.params, func(p, q parameter) bool {
		return l.storedAlike(p.typ, q.typ) || g.oldStyle && l.storedAlike(p.typ, l.argumentType(q.typ))
	})
}

// entryFunction returns the function that runs start in.
func (l *lowerer) entryFunction() *function {
	if f := l.definitions[l.Entry]; f != nil {
		l.refuseLostName(f, f.body())
		return f.body()
	}
	var found []*function
	for _, u := range l.units {
		if f := u.functions[l.Entry]; f != nil && f.def != nil {
			found = append(found, f)
		}
	}
	switch len(found) {
	case 0:
		panic(bailout{&source.Error{File: l.program.File, Cause: fmt.Sprintf("there is no function `%s`%s", l.Entry, l.suggestEntries())}})
	case 1:
		return found[0]
	}
	panic(faultAt(found[1].at, "the entry `%s` is `static` here and at %s: give only one of the two files", l.Entry, spell(found[0].at)))
}

// suggestEntries names the functions that could be the entry: first those that the
// program names only once, and so does not call.
func (l *lowerer) suggestEntries() string {
	const mostNamed = 12
	uses := map[string]int{}
	for _, u := range l.units {
		for name, m := range u.file.Mentions() {
			uses[name] += m.InBodies
		}
	}
	var names []string
	for _, u := range l.units {
		for name, f := range u.functions {
			if f.def != nil && (!f.internal || f.at.Position.File == u.file.Name) {
				names = append(names, name)
			}
		}
	}
	if len(names) == 0 {
		return ", and no other has a body"
	}
	slices.SortFunc(names, func(a, b string) int { return cmp.Or(min(uses[a], 1)-min(uses[b], 1), strings.Compare(a, b)) })
	if names = slices.Compact(names); len(names) > mostNamed {
		names = append(names[:mostNamed], fmt.Sprintf("and %d more", len(names)-mostNamed))
	}
	return ": name the one to start from with --entry, such as " + strings.Join(names, ", ")
}

// lowerReachable lowers entry, and all that it calls.
func (l *lowerer) lowerReachable(entry *function) {
	seen := map[*ir.Function]bool{entry.code: true}
	p := l.program
	p.Entry, p.Functions = entry.code, []*ir.Function{entry.code}
	for i := 0; i < len(p.Functions); i++ {
		l.lowerBody(l.sources[p.Functions[i]])
		for _, b := range p.Functions[i].Blocks {
			if call, ok := b.End.(*ir.Call); ok && !seen[call.Callee] {
				seen[call.Callee] = true
				p.Functions = append(p.Functions, call.Callee)
			}
		}
	}
}

func conflict(use, definition *linkage) bailout {
	return faultAt(use.at, "the type of `%s` conflicts with the one at %s: declare it in a header that both files include", use.symbol, spell(definition.at))
}

func faultAt(at csource.Origin, format string, args ...any) bailout {
	p := at.Position
	return bailout{&source.Error{File: p.File, Line: p.Line, Column: p.Column, Cause: fmt.Sprintf(format, args...)}}
}

func spell(at csource.Origin) string { return fmt.Sprintf("%s:%d", at.Position.File, at.Position.Line) }
