//go:build unix && cgo

package process

/*
#include <fcntl.h>
#include <signal.h>
#include <sys/resource.h>

long long gsort_descriptors;
unsigned long long gsort_ignored;

// This runs before the Go runtime, which would turn closed standard descriptors
// into a working /dev/null, raise the descriptor limit and catch ignored signals.
__attribute__((constructor)) static void note_inherited_state(void) {
	for (int fd = 0; fd < 2; fd++)
		if (fcntl(fd, F_GETFD) < 0)
			open("/dev/null", fd == 0 ? O_WRONLY : O_RDONLY); // the wrong way round, so use gives EBADF
	struct rlimit files;
	if (getrlimit(RLIMIT_NOFILE, &files) == 0)
		gsort_descriptors = files.rlim_cur;
	struct sigaction action;
	for (int number = 1; number <= 64; number++)
		if (sigaction(number, 0, &action) == 0 && action.sa_handler == SIG_IGN)
			gsort_ignored |= 1ULL << (number - 1);
}
*/
import "C"

func init() {
	inherited.known = true
	inherited.descriptors = int64(C.gsort_descriptors)
	inherited.ignored = uint64(C.gsort_ignored)
}
