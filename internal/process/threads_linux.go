package process

/*
#define _GNU_SOURCE
#include <pthread.h>

#ifdef __GLIBC__
#include <malloc.h>

// Each thread would reserve a stack of 8 MB and a heap of 64 MB, which count against ulimit -d and -v.
__attribute__((constructor)) static void shrink_threads(void) {
	pthread_attr_t attributes;
	if (pthread_attr_init(&attributes) == 0 && pthread_attr_setstacksize(&attributes, 512 << 10) == 0)
		pthread_setattr_default_np(&attributes);
	mallopt(M_ARENA_MAX, 1);
}
#endif
*/
import "C"
