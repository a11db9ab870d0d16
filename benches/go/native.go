package main

/*
#cgo pkg-config: duanci
#include <duanci.h>
#include <time.h>

static double thread_seconds(void) {
	struct timespec now;
	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
	return now.tv_sec + now.tv_nsec / 1e9;
}

static duanci_segmenter *new_segmenter(void) {
	duanci_model *model;
	duanci_segmenter *segmenter = NULL;
	if (duanci_model_builtin(&model, NULL) == DUANCI_OK) duanci_segmenter_new(model, NULL, &segmenter, NULL);
	duanci_model_free(model);
	return segmenter;
}

static size_t count_tokens(duanci_segmenter *segmenter, const char *text, const size_t *offsets, size_t lines) {
	size_t total = 0, count;
	const duanci_token *tokens;
	for (size_t i = 0; i < lines; i++) {
		duanci_segment(segmenter, text + offsets[i], offsets[i + 1] - offsets[i], &tokens, &count);
		total += count;
	}
	return total;
}
*/
import "C"

import "unsafe"

// threadSeconds is the calling thread's CPU time, which other processes disturb less than the clock.
func threadSeconds() float64 { return float64(C.thread_seconds()) }

// nativePass calls duanci_segment for each line from a loop in C, and reads none of the tokens.
func nativePass() pass {
	segmenter := C.new_segmenter()
	return func(c *corpus) int {
		text, offsets := unsafe.Pointer(unsafe.StringData(c.text)), unsafe.Pointer(&c.offsets[0])
		return int(C.count_tokens(segmenter, (*C.char)(text), (*C.size_t)(offsets), C.size_t(len(c.lines))))
	}
}
