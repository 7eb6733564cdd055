package syntax

import (
	"slices"
	"strings"

	"github.com/invar/invar/frontend/internal/c/preprocess"
	"github.com/invar/invar/internal/syntax/source"
)

// The calls that stand for parts of a predicate.
const (
	// ForallCall and ExistsCall take a variable, its type and a body. The type is
	// "integer", or a 0 that is cast to it.
	ForallCall = "__invar_acsl_forall"
	ExistsCall = "__invar_acsl_exists"
	// ValidCall, ValidReadCall and SeparatedCall take a pointer and its last index for each set.
	ValidCall     = "__invar_acsl_valid"
	ValidReadCall = "__invar_acsl_valid_read"
	SeparatedCall = "__invar_acsl_separated"
)

const (
	assertCall = "__invar_acsl_assert"
	unreadCall = "__invar_acsl_unread"
	// annotationLimit bounds the tokens of one comment, and of one predicate once expanded.
	annotationLimit = 100_000
)

var (
	// binders each have a semicolon that does not end the clause.
	binders = set(`\forall \exists \let \lambda`)
	// checked are the clauses other than assertions that may follow "check".
	checked = set("requires ensures exits breaks continues returns loop invariant lemma")
	// signs can start an operand or follow one. continuations, like the other binary
	// operators, can only follow one.
	signs         = set("+ - * &")
	continuations = set("; : ? [ . ->")
)

// A claim is one assertion in an annotation.
type claim struct {
	keyword   preprocess.Token
	predicate []preprocess.Token
	// plain is false if it is part of something that we ignore: ghost code, or a
	// clause "for behaviour: assert".
	plain bool
	// doubtful says that it may instead be a clause of a contract.
	doubtful bool
}

// survey notes the ghost names of an annotation, and reports whether it holds an
// assertion or another claim. Any other may be ignored: it only defines something, or is
// ghost code, which cannot affect the program.
func (r *rewriter) survey(comment preprocess.Token) bool {
	tokens, complete := comment.Contents(annotationLimit)
	if len(tokens) == 0 || tokens[0].Text == "{" || tokens[0].Text == "}" { // Doxygen's groups
		return false
	}
	if start := slices.IndexFunc(tokens, isGhost); start >= 0 {
		// A name is declared after a type or in a list. One too many costs only precision.
		for i := start + 2; i < len(tokens); i++ {
			if before := tokens[i-1]; before.Kind == preprocess.Identifier && !isGhost(before) && !isKeyword(before) ||
				before.Text == "*" || before.Text == "," || before.Text == "}" {
				r.ghosts[tokens[i].Text] = true
			}
		}
	}
	found, opensBehaviour := clauses(tokens, false)
	return !complete || len(claims(tokens)) > 0 || len(found) > 0 || opensBehaviour
}

func isGhost(t preprocess.Token) bool { return t.Text == "ghost" }

func isKeyword(t preprocess.Token) bool { return t.Text == "assert" || t.Text == "check" }

// claims finds the assertions among the clauses of an annotation.
func claims(tokens []preprocess.Token) []claim {
	var found []claim
	ghost := false
	for i := 0; i < len(tokens); i++ {
		t, rest := tokens[i], tokens[i+1:]
		ghost = ghost || isGhost(t)
		starts := i == 0 || tokens[i-1].Text == ";"
		// Unlike assert, check is a likely name for a variable.
		check := t.Text == "check" && !isClause(rest) &&
			(starts || tokens[i-1].Text == ":" || tokens[i-1].Text == "/" || tokens[i-1].Line() != t.Line())
		if t.Text == "assert" || check {
			n := predicateLength(rest)
			follows := len(found) > 0 && found[len(found)-1].plain && tokens[i-1].Text != ":"
			doubtful := check && mayBeClause(rest)
			found = append(found, claim{t, rest[:n], !ghost && !doubtful && (starts || follows), doubtful})
			i += n
		}
	}
	return found
}

// mayBeClause reports whether the tokens after "check" can be a clause other than an
// assertion. The keywords of those are not reserved: "check exits == 2" is about a
// variable, since no predicate starts with ==.
func mayBeClause(tokens []preprocess.Token) bool {
	if len(tokens) < 2 || !checked[tokens[0].Text] {
		return false
	}
	next := tokens[1]
	if word := tokens[0].Text; word == "loop" || word == "lemma" {
		return next.Kind == preprocess.Identifier
	}
	return signs[next.Text] || precedence[next.Text] == 0 && !continuations[next.Text]
}

// isClause is mayBeClause for tokens that can be nothing else, unlike "exits - 1 > 0".
func isClause(tokens []preprocess.Token) bool { return mayBeClause(tokens) && !signs[tokens[1].Text] }

func predicateLength(tokens []preprocess.Token) int {
	bound := 0
	for i, t := range tokens {
		switch {
		case t.Text == "assert" || t.Text == ";" && bound == 0:
			return i
		case t.Text == ";":
			bound--
		case binders[t.Text]:
			bound++
		}
	}
	return len(tokens)
}

// annotation lists a statement for each assertion in a comment.
func (r *rewriter) annotation(comment preprocess.Token) error {
	var tokens []preprocess.Token
	complete := !strings.Contains(comment.Text, "assert") && !strings.Contains(comment.Text, "check")
	if !comment.FromMacro {
		tokens, complete = comment.Contents(annotationLimit)
	}
	r.noteClauses(comment)
	switch {
	case complete && len(claims(tokens)) == 0: // it is only a contract
		return nil
	case r.outline.slot == noStatement && !comment.FromMacro && mayBeContract(comment):
		return nil
	case r.outline.slot == noStatement:
		return misplaced(comment)
	}
	// Compilers remove a comment from a macro's body, parameters unreplaced.
	if comment.FromMacro {
		text := strings.Trim(strings.TrimSuffix(comment.Text[2:], "*/"), "@; \t\n")
		r.statement(comment, unreadCall, "(", preprocess.Quote(strings.Join(strings.Fields(text), " ")), ")")
		return nil
	}
	if !complete {
		return comment.Fault("the annotation is longer than the limit of %d tokens", annotationLimit)
	}
	for _, c := range claims(tokens) {
		text := preprocess.Quote(preprocess.Spell(unparenthesised(c.predicate)))
		if condition, ok := r.read(c.predicate, (*translator).conditional); ok && c.plain {
			r.statement(c.keyword, slices.Concat([]string{assertCall, "("}, condition, []string{",", text, ")"})...)
		} else {
			r.statement(c.keyword, unreadCall, "(", text, ")")
		}
		if r.count > tokenLimit {
			break // split reports it
		}
	}
	return nil
}

// mayBeContract reports whether all the claims in a comment are doubtful.
func mayBeContract(comment preprocess.Token) bool {
	tokens, complete := comment.Contents(annotationLimit)
	return complete && !slices.ContainsFunc(claims(tokens), func(c claim) bool { return !c.doubtful })
}

// statement lists a call as a statement. Where only one may stand, the call must
// not take the place of the one that follows, nor capture its else.
func (r *rewriter) statement(at preprocess.Token, call ...string) {
	if r.outline.slot == substatement {
		r.generate(at, slices.Concat([]string{"if", "("}, call, []string{",", "0", ")", ";", "else"})...)
	} else {
		r.generate(at, append(call, ";")...)
	}
}

// read returns in C what parse makes of the tokens, if they can be read.
func (r *rewriter) read(tokens []preprocess.Token, parse func(*translator) term) ([]string, bool) {
	for len(tokens) > 2 && tokens[1].Text == ":" && (tokens[0].Kind == preprocess.Identifier || tokens[0].Kind == preprocess.String) {
		tokens = tokens[2:] // a label
	}
	tokens, err := r.source.Expand(splitRanges(tokens))
	if err != nil || len(tokens) > annotationLimit {
		return nil, false
	}
	return translate(tokens, r.ghosts, r.outline.typedefs, parse)
}

// unparenthesised strips the parentheses of "assert(P)", for display.
func unparenthesised(tokens []preprocess.Token) []preprocess.Token {
	depth := 0
	for i, t := range tokens {
		switch t.Text {
		case "(":
			depth++
		case ")":
			depth--
		}
		if depth <= 0 {
			if i > 0 && i == len(tokens)-1 {
				return tokens[1:i]
			}
			break
		}
	}
	return tokens
}

func misplaced(at preprocess.Token) *source.Error {
	return at.Fault("an ACSL assertion cannot stand here: move it to where a statement may stand")
}
