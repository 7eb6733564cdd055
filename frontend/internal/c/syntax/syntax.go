// Package syntax parses C with modernc.org/cc, against the headers of package
// sysroot, so that the host needs no compiler. The target is gcc on x86 Linux.
//
// cc sees only the output of package preprocess, less the declarations of system
// headers that the program does not use. A node's own position is not the user's:
// ask the File. An ACSL assertion has become a call
//
//	__invar_acsl_assert(condition, "text")   or   __invar_acsl_unread("text")
//
// The clauses of a function's contract start its body, as calls of ClauseCall.
//
// cc's type checker is not run. Names, types and constants decide what a
// program means, so package lower works them out itself.
package syntax

import (
	"context"
	"slices"
	"strings"

	"modernc.org/cc/v4"

	"github.com/invar/invar/frontend/internal/c/gcc"
	"github.com/invar/invar/frontend/internal/c/preprocess"
	"github.com/invar/invar/frontend/internal/c/sysroot"
	"github.com/invar/invar/internal/syntax/csource"
	"github.com/invar/invar/internal/syntax/source"
)

// A Unit is a C file, and how it is compiled.
type Unit struct {
	Name string
	Text []byte // UTF-8, with \n for line ends
	// Recoded says that the file was not UTF-8 before it was decoded.
	Recoded bool
	Flags   gcc.Flags
	// Cache, if set, shares headers with the other units of the program.
	Cache *preprocess.Cache
}

// A File is a parsed translation unit.
type File struct {
	Name         string
	Flags        gcc.Flags
	Declarations []*cc.ExternalDeclaration
	// Recoded says that the file, or one of its headers, was not UTF-8.
	Recoded bool
	listing listing
	own     ownAssertions
}

// Parse reads the program text. Its errors are of type *source.Error, or that of ctx.
func Parse(ctx context.Context, unit Unit) (*File, error) {
	f, err := sysroot.Read(unit.Flags, func(opts preprocess.Options) (*File, error) { return read(ctx, unit, opts) })
	if err != nil {
		return nil, err
	}
	if f.Declarations, err = f.parse(ctx); err != nil {
		return nil, err
	}
	return f, nil
}

// read preprocesses a unit into the listing of a new File.
func read(ctx context.Context, unit Unit, opts preprocess.Options) (_ *File, err error) {
	name := unit.Name
	f := &File{Name: name, Flags: unit.Flags}
	r := &rewriter{standard: unit.Flags.Standard, listing: &f.listing, ghosts: map[string]bool{}, outline: newOutline()}
	opts.Cache, opts.AssertionNames, opts.Keep = unit.Cache, AssertionNames, r.survey
	if r.source, err = preprocess.New(ctx, name, unit.Text, opts); err != nil {
		return nil, err
	}
	if err := r.run(ctx); err != nil {
		return nil, err
	}
	f.listOwnAssertions(r.source.Assertions())
	f.Recoded = unit.Recoded || r.source.Recoded()
	return f, nil
}

// Defines reports whether f has a body for the named function.
func (f *File) Defines(function string) bool {
	return slices.ContainsFunc(f.Declarations, func(d *cc.ExternalDeclaration) bool {
		return d.Case == cc.ExternalDeclarationFuncDef && d.FunctionDefinition.Declarator.Name() == function
	})
}

// Fault returns an error at the start of n, which may be in a header.
func (f *File) Fault(n cc.Node, cause string) *source.Error {
	if at := n.Position(); at.IsValid() {
		return f.listing.tokens[f.listing.index(at.Offset)].Fault("%s", cause)
	}
	return &source.Error{File: f.Name, Cause: cause}
}

// Origin returns where n starts, which may be in a header.
func (f *File) Origin(n cc.Node) csource.Origin {
	return f.listing.tokens[f.listing.index(n.Position().Offset)].Origin()
}

// Pack returns the alignment that #pragma pack sets at n, or 0. For the definition
// of a struct or union, that is the one at its closing brace, as in gcc.
func (f *File) Pack(n cc.Node) int {
	if s, ok := n.(*cc.StructOrUnionSpecifier); ok && s.Case == cc.StructOrUnionSpecifierDef {
		n = &s.Token3
	}
	return f.firstToken(n).Pack()
}

func (f *File) firstToken(n cc.Node) preprocess.Token {
	return f.listing.tokens[f.listing.index(n.Position().Offset)]
}

// Position returns where n starts in the user's file.
func (f *File) Position(n cc.Node) csource.Position {
	var before preprocess.Token
	i := f.listing.index(n.Position().Offset)
	if i > 0 {
		before = f.listing.tokens[i-1]
	}
	return preprocess.Position(before, f.listing.tokens[i])
}

// Arguments returns what stands between the parentheses of call, on one line:
// as the user wrote it, or as expanded if the call comes from a macro.
func (f *File) Arguments(call *cc.PostfixExpression) string {
	from, to := f.listing.index(call.Token.Position().Offset), f.listing.index(call.Token2.Position().Offset)
	text, ok := preprocess.Between(f.listing.tokens[from], f.listing.tokens[to])
	if !ok || strings.Contains(text, "//") || strings.Contains(text, "#") {
		return preprocess.Spell(f.listing.tokens[from+1 : to])
	}
	return strings.Join(strings.Fields(text), " ")
}
