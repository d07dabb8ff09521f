// Package parallel spreads numbered tasks over the cores.
package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// Shares is the number of parts that a sum is split into. It is fixed, so that
// the sum rounds the same way on any number of cores.
const Shares = 8

// Each runs task(0) to task(count−1) on all cores and waits for them. Results
// do not depend on the number of cores as long as each task writes only to its
// own place.
func Each(count int, task func(i int)) {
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
