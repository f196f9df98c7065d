package job

import (
	"io"
	"os"

	"gsort/internal/base/diag"
	"gsort/internal/core"
	"gsort/internal/engine/plan"
)

// Task is the mode of one task of a sort on a cluster, whose manifest has the options.
const Task core.Mode = "a task"

// A Spec describes a job.
type Spec struct {
	core.Request
	plan.Limits
	Mode core.Mode
	// Inputs are file names; "-" is Stdin. There is at least one.
	Inputs []string
	// Output, if HasOutput, is the file to write instead of Stdout, or for a recovery instead of the input.
	Output    string
	HasOutput bool

	// Quiet has a check report a disorder by its status alone.
	Quiet bool
	Debug bool

	// Engine, EngineOptions and Shards are for a cluster, and TaskToken is for Task.
	Engine        string
	EngineOptions []string
	Shards        int
	TaskToken     string

	// Guess lets an in-place sort guess a layout that is not stated.
	Guess bool

	Stats    string // "text", "json" or empty
	Progress string // "auto", "always" or "never"

	Process
}

// A Process is a job's surroundings.
type Process struct {
	// Program is the name that starts each message.
	Program string
	// Version returns the program's.
	Version func() string
	// Style is that of the messages.
	Style         diag.Style
	Stdin, Stdout *os.File
	Stderr        io.Writer
	// OnInterrupt, if set, is given a function to call before the process dies of a signal.
	OnInterrupt func(lastWords func())
	// OnWriteError, if set, is told first of a failure to write the output, which may be worth a signal.
	OnWriteError func(error)
	// Planned, if set, is told of a sort's budget.
	Planned func(budget int64)
	// DescriptorLimit is how many files the caller allowed the process to open.
	DescriptorLimit int64
}
