package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
)

// An output is where a result goes: a path, or standard output if it is empty.
type output string

// newOutput refuses a path that cannot be written before any time is spent.
func newOutput(path string) (output, error) {
	if path == "" || path == "-" {
		return "", nil
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	if info, err := os.Stat(filepath.Dir(path)); err != nil || !info.IsDir() {
		return "", usagef("cannot write %s: there is no folder %s", path, filepath.Dir(path))
	}
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return "", usagef("cannot write %s: it is a folder", path)
	}
	return output(path), nil
}

// write replaces a file all at once, so that it is never seen half written.
func (o output) write(render func(io.Writer) error) error {
	var content bytes.Buffer
	if err := render(&content); err != nil {
		return err
	}
	path := string(o)
	if path == "" {
		_, err := content.WriteTo(os.Stdout)
		return err
	}
	mode := os.FileMode(0o666)
	old, _ := os.Stat(path) // nil if there is none
	if old != nil {
		if mode = old.Mode(); !mode.IsRegular() { // a device or a pipe
			return os.WriteFile(path, content.Bytes(), mode)
		}
	}
	draft := filepath.Join(filepath.Dir(path), fmt.Sprintf(".invar-%d.tmp", os.Getpid()))
	err := os.WriteFile(draft, content.Bytes(), mode)
	if err == nil && old != nil {
		_ = os.Chmod(draft, mode) // undoes the umask, where the file system has modes
	}
	if err == nil {
		err = os.Rename(draft, path)
	}
	if err != nil {
		_ = os.Remove(draft)
		return fmt.Errorf("cannot write %s: %w", path, errors.Unwrap(err))
	}
	return nil
}
