package cluster

import (
	"cmp"
	"os"
	"strconv"

	"gsort/internal/base/sys"
)

// uncountedGrant stands in for a grant in which not even the program would fit, as from a Slurm that does not count memory.
const uncountedGrant = 96 << 20

// withResources gives a task the threads and the memory that the user has not stated.
//
// Under Slurm a task has its grant to itself. GNU parallel starts a task for each core, so a task
// takes one core's share of the machine, or of the allocation if parallel runs within a job of Slurm's.
func withResources(r Request, engine string) Request {
	processors := int64(sys.Processors())
	grantedCores := max(slurmNumber("SLURM_CPUS_PER_TASK"), 1)
	if engine == slurmEngine {
		r.Threads = cmp.Or(r.Threads, int(grantedCores))
	} else {
		r.Threads = cmp.Or(r.Threads, 1)
		grantedCores = cmp.Or(slurmNumber("SLURM_CPUS_ON_NODE"), grantedCores)
	}
	if r.Memory != 0 {
		return r
	}
	shareOf := func(memory int64) int64 { return memory / processors * min(int64(r.Threads), processors) }
	r.Memory = shareOf(sys.AvailableMemory() / 2)
	grant := cmp.Or(slurmNumber("SLURM_MEM_PER_NODE"), slurmNumber("SLURM_MEM_PER_CPU")*grantedCores) << 20
	if grant == 0 {
		return r
	}
	if grant < programMegabytes<<20 {
		grant = uncountedGrant
	}
	if engine != slurmEngine {
		grant = shareOf(grant)
	}
	r.Memory = min(r.Memory, grant/4*3) // the rest is for the program, and for the budget's inexactness
	return r
}

// slurmNumber returns the value of one of Slurm's variables, or 0.
func slurmNumber(name string) int64 {
	n, _ := strconv.ParseInt(os.Getenv(name), 10, 32)
	return max(n, 0)
}
