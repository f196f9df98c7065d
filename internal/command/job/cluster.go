package job

import (
	"slices"

	"gsort/internal/command/cluster"
)

func (j *job) submit() error {
	spec := &j.spec
	request, err := cluster.NewRequest(cluster.Wanted{Request: spec.Request, Compression: spec.CompressOutput}, spec.Inputs, spec.Limits)
	if err != nil {
		return err
	}
	return cluster.Submit(cluster.Job{
		Request:       request,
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
