package report

import (
	"crypto/sha256"
	"fmt"
	"regexp"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	"github.com/invar/invar/analysis"
	"github.com/invar/invar/frontend"
)

func TestWitnessIsYAMLAboutTheFileAsItWasRead(t *testing.T) {
	const (
		name    = "a: \"b\" #\\ é\t.c"
		program = "int main() {\r\n  int x = nondet();\r\n  assert(x != -4);\r\n}"
	)
	sys, err := frontend.Parse(t.Context(), name, []byte(program), frontend.Options{})
	if err != nil {
		t.Fatal(err)
	}
	result, err := analysis.Analyze(t.Context(), sys, analysis.Options{})
	if err != nil {
		t.Fatal(err)
	}
	var b strings.Builder
	if err := Witness(&b, result, "1.0"); err != nil {
		t.Fatal(err)
	}
	var entries []struct {
		Metadata struct {
			UUID string
			Task struct {
				Hashes map[string]string `yaml:"input_file_hashes"`
			}
		}
		Content []struct {
			Segment []struct {
				Waypoint struct {
					Type       string
					Location   struct{ Line, Column int }
					Constraint struct{ Value string }
				}
			}
		}
	}
	if err := yaml.Unmarshal([]byte(b.String()), &entries); err != nil || len(entries) != 1 {
		t.Fatalf("%d entries, %v, in\n%s", len(entries), err, &b)
	}
	metadata := entries[0].Metadata
	if got, want := metadata.Task.Hashes[name], fmt.Sprintf("%x", sha256.Sum256([]byte(program))); got != want {
		t.Errorf("the hash is %q, want %q", got, want)
	}
	if !regexp.MustCompile(`^[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}$`).MatchString(metadata.UUID) {
		t.Errorf("%q is no UUID of version 4", metadata.UUID)
	}
	const want = `[{[{{function_return {2 18} {\result == -4}}}]} {[{{target {3 3} {}}}]}]`
	if got := fmt.Sprint(entries[0].Content); got != want {
		t.Errorf("the segments are %s, want %s", got, want)
	}
}

func TestWitnessConstantsAreThoseOfC(t *testing.T) {
	for value, want := range map[string]string{
		"-4":                   "-4",
		"0.5":                  "0.5",
		"9223372036854775807":  "9223372036854775807",
		"9223372036854775808":  "9223372036854775808U",
		"-9223372036854775808": "-9223372036854775807 - 1",
	} {
		if got := constant(value); got != want {
			t.Errorf("%s is written %s, want %s", value, got, want)
		}
	}
}
