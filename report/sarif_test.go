package report

import "testing"

func TestArtifactURI(t *testing.T) {
	for path, want := range map[string]string{
		"./src/loop.c":  "src/loop.c",
		"a b#1?%é.c":    "a%20b%231%3F%25%C3%A9.c",
		"not:scheme.c":  "not%3Ascheme.c",
		"/src/a loop.c": "file:///src/a%20loop.c",
	} {
		if got := artifactLocation(path)["uri"]; got != want {
			t.Errorf("%q has the URI %q, want %q", path, got, want)
		}
	}
}

func TestMessageIsPlainText(t *testing.T) {
	for text, want := range map[string]string{"a[i] = 2": "a[i] = 2", "(S){0}.x": "(S){{0}}.x", "f[i](2)": `f\[i\](2)`} {
		if got := message(text)["text"]; got != want {
			t.Errorf("%q is written %q, want %q", text, got, want)
		}
	}
}
