package main

import (
	"bytes"
	"cmp"
	"context"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"syscall"
	"time"
)

// A run is one finished process.
type run struct {
	output, log  string
	status       int
	milliseconds float64
	megabytes    float64 // at its peak, or at that of its largest child
}

func execute(limit time.Duration, command ...string) run {
	ctx, cancel := context.WithTimeout(context.Background(), limit)
	cmd := exec.CommandContext(ctx, command[0], command[1:]...)
	var output, messages bytes.Buffer
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = &output, &messages, time.Second
	started := time.Now()
	err := cmd.Run()
	if cancel(); cmd.ProcessState == nil {
		log.Fatal(err)
	}
	elapsed, usage := time.Since(started), cmd.ProcessState.SysUsage().(*syscall.Rusage)
	return run{output.String(), messages.String(), cmd.ProcessState.ExitCode(), elapsed.Seconds() * 1000, float64(usage.Maxrss) / 1024}
}

// typical runs a command that must succeed several times, and returns the run
// of median time.
func typical(times int, command ...string) run {
	return inTurn(times, command)[0]
}

// inTurn is typical for several commands. They alternate, so that a change in the
// machine's speed falls on all.
func inTurn(times int, commands ...[]string) (medians []run) {
	runs := make([][]run, len(commands))
	for range times {
		for i, command := range commands {
			r := execute(10*time.Minute, command...)
			if runs[i] = append(runs[i], r); r.status != 0 {
				log.Fatalf("%q ended with status %d", command, r.status)
			}
		}
	}
	for _, of := range runs {
		slices.SortFunc(of, func(a, b run) int { return cmp.Compare(a.milliseconds, b.milliseconds) })
		medians = append(medians, of[times/2])
	}
	return medians
}

func median(xs []float64) float64 { return slices.Sorted(slices.Values(xs))[len(xs)/2] }

// files returns the files of the suites that match a pattern.
func (b *bench) files(pattern string) []string {
	files, _ := filepath.Glob(filepath.Join(b.suites, pattern))
	if len(files) == 0 {
		log.Fatalf("%s has no files %s", b.suites, pattern)
	}
	return files
}

// save writes a generated file, and returns its path.
func (b *bench) save(name, text string) string {
	path := filepath.Join(b.scratch, name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		log.Fatal(err)
	}
	return path
}
