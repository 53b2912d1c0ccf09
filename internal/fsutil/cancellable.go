package fsutil

import (
	"context"
	"io"
)

// Cancellable is a reader that fails once the context has ended, so that a long copy can be stopped.
func Cancellable(ctx context.Context, input io.Reader) io.Reader { return cancellable{ctx, input} }

type cancellable struct {
	ctx   context.Context
	input io.Reader
}

func (c cancellable) Read(buffer []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.input.Read(buffer)
}
