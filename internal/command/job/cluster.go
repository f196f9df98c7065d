package job

import (
	"encoding/json"
	"slices"

	"gsort/internal/command/cluster"
	"gsort/internal/files/input"
	"gsort/internal/format/csv"
	"gsort/internal/keys/locale"
)

// clusterOptions are all of a Spec that decides the result. What may not be UTF-8 is kept apart from the request, as Text.
type clusterOptions struct {
	Request                           Request
	Keys, TimeFormats, HeaderPrefixes []cluster.Text
	Count, HasTop, Decompress         bool
	Top                               int64
	CompressOutput, Algorithm         string
}

func convert[To, From ~string](all []From) (converted []To) {
	for _, text := range all {
		converted = append(converted, To(text))
	}
	return converted
}

func (j *job) submit() error {
	spec := &j.spec
	options := clusterOptions{Request: spec.Request, Keys: convert[cluster.Text](spec.Keys),
		TimeFormats: convert[cluster.Text](spec.TimeFormats), HeaderPrefixes: convert[cluster.Text](spec.HeaderPrefixes),
		Count: spec.Count, HasTop: spec.HasTop, Top: spec.Top, Decompress: spec.Decompress, CompressOutput: spec.CompressOutput, Algorithm: spec.Algorithm}
	if spec.RandomSeed {
		options.Request.Text.Seed = 0 // so that the same command finds its job again
	}
	text, err := json.Marshal(options)
	if err != nil {
		return err
	}
	request := cluster.Request{Options: text, Seed: spec.Text.Seed, Inputs: convert[cluster.Text](spec.Inputs), Memory: spec.Memory, Threads: spec.Threads}
	return cluster.Submit(cluster.Job{Request: request, Engine: spec.Engine, EngineOptions: spec.EngineOptions, Shards: spec.Shards,
		Output: spec.Output, Stdout: spec.Stdout, TempDir: append(slices.Clip(spec.TempDirs), "")[0], Version: spec.Version(),
		Open: j.openOnCluster, Progress: j.progress, Warn: j.warn, Stats: j.stats, OnInterrupt: j.onInterrupt})
}

// openOnCluster is a cluster.Opener.
func (j *job) openOnCluster(request cluster.Request, warn func(error)) (sort cluster.Sort, err error) {
	var o clusterOptions
	if err := json.Unmarshal(request.Options, &o); err != nil {
		return sort, err
	}
	o.Request.Text.Seed = request.Seed
	o.Request.Keys = convert[string](o.Keys)
	o.Request.TimeFormats = convert[string](o.TimeFormats)
	o.Request.HeaderPrefixes = convert[string](o.HeaderPrefixes)
	local := &job{ctx: j.ctx, machine: j.machine, display: j.display, warn: warn, spec: Spec{
		Request: o.Request, Process: j.spec.Process, Inputs: convert[string](request.Inputs), Memory: request.Memory, Threads: request.Threads,
		Count: o.Count, HasTop: o.HasTop, Top: o.Top, Decompress: o.Decompress, Algorithm: o.Algorithm}}

	inputs := input.NewSet(local.spec.Inputs, local.inputOptions(o.Request))
	if err := inputs.SurveyRange(request.ReadFrom, request.ReadTo); err != nil {
		return sort, err
	}
	s, err := local.settle(o.Request, inputs)
	if err != nil {
		inputs.Close()
		return sort, err
	}
	sort = cluster.Sort{Inputs: inputs, Options: local.sortOptions(s), Compression: o.CompressOutput}
	sort.Head = func(size int64) []byte { return slices.Concat(npyHeader(inputs, size), inputs.Head) }
	if inputs.CSV != nil && inputs.CSV.Encoding != csv.Bytes {
		sort.Encode = inputs.CSV.Encoding.Append
	}
	if s.format.Terminated {
		l, _ := locale.Open(locale.Names(o.Request.Text.Locale)) // the order has opened it
		sort.Collation = l.Fingerprint()
	}
	return sort, nil
}
