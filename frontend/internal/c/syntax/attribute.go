package syntax

import (
	"strings"

	"github.com/invar/invar/internal/source"
)

// isUncalled reports whether the attribute name makes a function run, wherever its
// declaration stands.
func isUncalled(name string) bool { return name == "constructor" || name == "destructor" }

// isMeaningful reports whether the attribute name changes what a program computes,
// and so must be refused where it would not reach the tree.
func isMeaningful(name string) bool {
	switch name {
	case "mode", "vector_size", "aligned", "packed", "cleanup", "alias", "weakref", "ifunc", "returns_twice":
		return true
	}
	return isUncalled(name)
}

// HiddenAttribute returns a refusal, or nil, for the attributes that a walk of
// the reachable declarations misses: those that act from anywhere, and those just
// after a declarator's parenthesis, which cc leaves out of the tree.
func (f *File) HiddenAttribute() *source.Error {
	tokens := f.listing.tokens
	for i := 0; i < len(tokens); i++ {
		afterParenthesis := i > 0 && tokens[i-1].Text == "("
		for depth := 0; i < len(tokens) && (depth > 0 || isAttributeKeyword(tokens[i].Text) || tokens[i].Text == "(" && i > 0 && isAttributeKeyword(tokens[i-1].Text)); i++ {
			switch name := strings.Trim(tokens[i].Text, "_"); {
			case name == "(":
				depth++
			case name == ")":
				depth--
			case depth == 2 && (isUncalled(name) || afterParenthesis && isMeaningful(name)):
				return tokens[i].Fault("the attribute `%s` is not supported", name)
			}
		}
	}
	return nil
}

func isAttributeKeyword(text string) bool { return text == "__attribute__" || text == "__attribute" }
