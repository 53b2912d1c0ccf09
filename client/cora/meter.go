package cora

import (
	"context"
	"sync"

	"kartotek/client"
)

// meter reports the bytes that are written to it as progress. It may be shared.
type meter struct {
	ctx      context.Context
	mutex    sync.Mutex
	progress client.Progress
}

func newMeter(ctx context.Context, doing string, total int64) *meter {
	m := &meter{ctx: ctx, progress: client.Progress{Doing: doing, Total: total}}
	client.Report(ctx, m.progress)
	return m
}

// Write fails once the context has ended, so that a long copy can be cancelled.
func (m *meter) Write(passing []byte) (int, error) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.progress.Done += int64(len(passing))
	client.Report(m.ctx, m.progress)
	return len(passing), m.ctx.Err()
}
