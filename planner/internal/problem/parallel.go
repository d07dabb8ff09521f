package problem

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// Parallel runs task(0) to task(count−1) on all cores and waits for them.
// Results do not depend on the number of cores as long as each task writes
// only to its own place.
func Parallel(count int, task func(i int)) {
	var next atomic.Int64
	var workers sync.WaitGroup
	for range min(count, runtime.GOMAXPROCS(0)) {
		workers.Go(func() {
			for i := int(next.Add(1)) - 1; i < count; i = int(next.Add(1)) - 1 {
				task(i)
			}
		})
	}
	workers.Wait()
}
