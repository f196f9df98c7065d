package cluster

import (
	"errors"
	"path/filepath"
	"slices"

	"gsort/internal/base/diag"
)

// resume takes over the job of an earlier submitter, whose work directory has the given names.
func (s *submission) resume(names listing) error {
	var earlier manifest
	err := readJSON(filepath.Join(s.dir.path, manifestName), &earlier)
	if err == nil {
		err = s.manifest.checkResumable(earlier)
	}
	if err != nil {
		return errors.Join(err, diag.Errorf("to start anew, remove %s", s.leftovers(earlier.Draft)))
	}
	fresh := s.manifest
	s.manifest = earlier
	s.manifest.Engine = fresh.Engine
	s.manifest.Request.Limits = fresh.Request.Limits
	s.manifest.Draft = fresh.Draft // it differs if the work directory has been moved
	s.mayHaveOrphans = true
	if s.Shards != 0 && s.Shards != earlier.Shards {
		s.reshard(fresh, names)
	}
	return nil
}

// checkResumable fails if the results of an earlier manifest are of no use.
func (m *manifest) checkResumable(earlier manifest) error {
	if earlier.Version != m.Version || earlier.Collation != m.Collation || len(earlier.Stamps) != len(m.Stamps) {
		return diag.Errorf("an unfinished job of this command was begun by gsort %s, and that or its locale differs from this one", earlier.Version)
	}
	if !slices.Equal(earlier.Stamps, m.Stamps) {
		return errors.Join(earlier.checkInputs(), errors.New("so the unfinished job of this command cannot go on"))
	}
	return nil
}

// reshard gives the new --shards to each stage that has no result yet, and tells the user of a stage that keeps its division.
func (s *submission) reshard(fresh manifest, names listing) {
	m := &s.manifest
	hasResults := func(of stage, tasks int) bool {
		for task := range tasks {
			if names.has(s.paths.result(of, task)) {
				return true
			}
		}
		return false
	}
	sorts := len(m.Bounds) - 1
	switch {
	case hasResults(mergeStage, m.Shards):
		s.Warn(diag.Errorf("warning: the unfinished job keeps --shards=%d, since some of its parts are merged already; to start anew, remove %s",
			m.Shards, s.leftovers(m.Draft)))
		return
	case hasResults(sortStage, sorts):
		s.Warn(diag.Errorf("warning: the sort keeps its %d tasks, since some are done already; --shards=%d applies from the merge on", sorts, fresh.Shards))
	default:
		m.Bounds = fresh.Bounds
		m.BoundsGuessed = fresh.BoundsGuessed
	}
	m.Shards = fresh.Shards
}
