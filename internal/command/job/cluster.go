package job

import (
	"math/rand/v2"
	"slices"

	"gsort/internal/command/cluster"
)

func (j *job) submit() error {
	spec := &j.spec
	return cluster.Submit(cluster.Job{
		Request:       cluster.Request{Wanted: spec.Request, Seed: rand.Uint64(), Inputs: spec.Inputs, Limits: spec.Limits},
		Engine:        spec.Engine,
		EngineOptions: spec.EngineOptions,
		Shards:        spec.Shards,
		Output:        spec.Output,
		Stdout:        spec.Stdout,
		TempDir:       append(slices.Clip(spec.TempDirs), "")[0],
		Version:       spec.Version(),
		Progress:      j.progress,
		Warn:          j.warn,
		Stats:         j.stats,
		OnInterrupt:   j.onInterrupt,
	})
}
