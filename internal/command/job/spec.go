package job

import (
	"io"
	"os"

	"gsort/internal/base/diag"
	"gsort/order"
	"gsort/runs"
)

// A Mode is what a job does.
type Mode int

// The modes.
const (
	Sort Mode = iota
	Merge
	Check
	InPlace
	Recover
	// Cluster is Sort by the tasks of an engine, and Task is one of those.
	Cluster
	Task
)

// A Request is all that decides which records there are and how they are
// ordered. A journal keeps it, so its JSON form must stay readable.
type Request struct {
	// Text has the options for lines; Stable, Unique and the Reverse flag serve binary records too.
	Text order.Options
	// Keys are the values of -k that are not in sort's form, or that only a CSV or .npy header can resolve.
	Keys []string
	// KeysAfter, unless it is empty, has for each of those how many of Text's keys come before it.
	KeysAfter []int `json:",omitempty"`
	// TimeFormats go to the keys of times in turn, and the last to any more. Decimal goes to numbers and sizes.
	TimeFormats    []string `json:",omitempty"`
	Decimal        byte     `json:",omitempty"`
	BadKeysLast    bool     `json:",omitempty"`
	ZeroTerminated bool
	// RecordSize, if positive, selects binary records, which Fields order.
	RecordSize int
	Fields     []order.Field
	NPY        bool
	// The leading lines with one of the HeaderPrefixes stay on top, and Header records after them.
	HeaderPrefixes []string `json:",omitempty"`
	Header         int
	HeaderStated   bool
}

// A Spec describes a job.
type Spec struct {
	Request
	Mode Mode
	// Inputs are file names; "-" is Stdin. There is at least one.
	Inputs []string
	// Output, if HasOutput, is the file to write instead of Stdout, or for Recover instead of the input.
	Output    string
	HasOutput bool

	Quiet          bool // Check reports disorder by its status alone
	Debug          bool
	Count, ByCount bool
	Top            int64 // if HasTop
	HasTop         bool
	Decompress     bool
	CompressOutput string // "zstd", "gzip", "bgzf" or empty
	RandomSeed     bool   // Text.Seed was not the user's choice

	// Zero leaves these to the planner.
	Memory, Spare      int64
	Threads, BatchSize int
	Algorithm          string

	TempDirs        []string
	TempCompression runs.Compression
	CompressProgram string

	// Engine, EngineOptions and Shards are for Cluster, and TaskToken is for Task.
	Engine        string
	EngineOptions []string
	Shards        int
	TaskToken     string

	NoSync bool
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
