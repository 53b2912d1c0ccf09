package cordra

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strconv"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/record"
	"kartotek/internal/text"
)

// Update implements client.Updater. Cordra has no way to make it depend on the base being current. But it makes
// a write by pointer under its own lock, and to the stored record rather than to a hook's view, so that is used where it can be.
func (c *Client) Update(ctx context.Context, base client.Record, content *record.Node, options client.WriteOptions) (client.Record, error) {
	if options.Type == "" || options.Type == base.Type {
		content = c.withRequiredGenerated(ctx, base, content)
	}
	how, err := c.planUpdate(ctx, base, content, options)
	switch {
	case err != nil:
		return client.Record{}, err
	case len(how.steps) == 0:
		return c.replace(ctx, base, content, options)
	}
	return c.takeSteps(ctx, base, content, how, options)
}

// withRequiredGenerated puts back the generated fields that the type requires, and a file may lack.
// Cordra validates before it fills them in, and makes an exception only from 2.0, and for the keyword's new name.
func (c *Client) withRequiredGenerated(ctx context.Context, base client.Record, content *record.Node) *record.Node {
	if !slices.ContainsFunc(record.Diff(base.Content, content), func(change record.Change) bool { return change.Op == record.Removed }) {
		return content
	}
	types, _ := c.Types(ctx) // without them no field counts as generated
	for slot := range base.TypeIn(types).Bind(content).Walk() {
		if slot.Node == nil && slot.Field.IsGenerated() && slot.Field.Required {
			if old := base.Content.At(slot.Path()); old != nil {
				content = cmp.Or(With(content, slot.Path(), old), content)
			}
		}
	}
	return content
}

// updatePlan has no steps where the whole content is to be sent.
type updatePlan struct {
	steps []step
	// isVeiled is set when the replies may show what a hook hides from this user.
	isVeiled bool
}

func (c *Client) planUpdate(ctx context.Context, base client.Record, content *record.Node, options client.WriteOptions) (updatePlan, error) {
	if legacy, err := c.IsLegacy(ctx); err != nil || legacy {
		return updatePlan{}, err
	}
	if _, err := c.pathToChange(base); err != nil {
		return updatePlan{}, err
	}
	steps := stepsBetween(base.Content, content, nil, nil)
	if len(steps) == 0 || len(steps[0].path) == 0 || cmp.Or(options.Type, base.Type) != base.Type {
		return updatePlan{}, c.checkWholeWrite(ctx, base, options.MayErase)
	}
	v, err := c.veilOf(ctx, base)
	if err != nil {
		return updatePlan{}, err
	}
	if v.isClear(nil) {
		return c.oneStepOrNone(ctx, base.Content, content, joined(steps, content))
	}
	// An item's number is used only where it has to be, since a colleague's save can shift it.
	steps = stepsBetween(base.Content, content, nil, func(list record.Path) bool { return v.mayHideIn(list) && v.keepsPlaces(list) })
	for _, s := range steps {
		if s.value != nil && v.mayHideIn(s.path) && !options.MayErase {
			return updatePlan{}, erasing(base, s.path)
		}
	}
	return updatePlan{steps, true}, nil
}

// oneStepOrNone is for a record that hides nothing. One whole write is better than several by pointer, of which some may fail.
func (c *Client) oneStepOrNone(ctx context.Context, old, content *record.Node, only step) (updatePlan, error) {
	if len(only.path) == 0 || respells(content, only.value) || !record.Equal(only.applyTo(old), content) {
		return updatePlan{}, nil
	}
	if only.value == nil {
		// Removing by pointer is known to work on 2.0 alone.
		if found, err := c.findRelease(ctx); err != nil || found != release2 {
			return updatePlan{}, err
		}
	}
	return updatePlan{steps: []step{only}}, nil
}

// takeSteps puts off a step that is refused, since the server checks the whole record after each.
func (c *Client) takeSteps(ctx context.Context, base client.Record, content *record.Node, how updatePlan, options client.WriteOptions) (client.Record, error) {
	// No dry run builds on another, and one of a removal would be carried out.
	if options.DryRun && (len(how.steps) > 1 || how.steps[0].value == nil) {
		if how.isVeiled {
			base.Content = content // in the whole, the server would miss what it hides
			return base, nil
		}
		return c.replace(ctx, base, content, options)
	}
	var (
		stored client.Record
		made   []string
	)
	for waiting := how.steps; len(waiting) > 0; {
		var refused []step
		var refusal error
		for _, s := range waiting {
			reply, err := c.takeStep(ctx, base, s, content, options)
			_, isInvalid := errors.AsType[*client.InvalidError](err)
			switch {
			case isInvalid && !s.shiftsItems(base.Content):
				refused, refusal = append(refused, s), err
			case err != nil:
				return client.Record{}, partly(made, err)
			default:
				stored, made = reply, append(made, s.path.String())
			}
		}
		if len(refused) == len(waiting) {
			return client.Record{}, partly(made, refusal)
		}
		waiting = refused
	}
	return c.asWritten(ctx, content, how, stored), nil
}

func partly(made []string, err error) error {
	if _, isUnknown := errors.AsType[*client.UnknownOutcomeError](err); isUnknown || len(made) == 0 {
		return err
	}
	return &client.UnknownOutcomeError{Cause: client.Errorf(client.ErrPartlyWritten, "only %s was written (%v)", text.Visible(text.List(made, 5)), err)}
}

func (c *Client) takeStep(ctx context.Context, base client.Record, s step, content *record.Node, options client.WriteOptions) (client.Record, error) {
	if s.value == nil {
		return c.removeAt(ctx, base, s, content)
	}
	stored, err := c.putAt(ctx, base, s, content, options)
	if err != nil || stored.Content.At(s.path[:len(s.path)-1]) != nil {
		return stored, err
	}
	// Cordra takes a value whose parent has just been removed, and drops it.
	theirs, err := c.Get(ctx, base.ID)
	if err != nil {
		return client.Record{}, fmt.Errorf("%s was changed after you opened it, so nothing was saved, and now %w", text.Visible(base.ID), err)
	}
	return client.Record{}, &client.ConflictError{Base: base, Theirs: theirs}
}

func (c *Client) putAt(ctx context.Context, base client.Record, s step, content *record.Node, options client.WriteOptions) (client.Record, error) {
	path, err := c.pathToChange(base)
	if err != nil {
		return client.Record{}, err
	}
	request := jsonRequest(http.MethodPut, path, s.value.Bare())
	request.Query = inFull(options)
	request.Query.Set("jsonPointer", s.path.Pointer())
	return c.store(ctx, request, client.Record{ID: base.ID, Type: base.Type, Content: content}, options)
}

func (c *Client) removeAt(ctx context.Context, base client.Record, s step, content *record.Node) (client.Record, error) {
	path, err := c.pathToChange(base)
	if err != nil {
		return client.Record{}, err
	}
	got, err := c.call(ctx, transport.Request{Method: http.MethodDelete, Path: path, Query: url.Values{"jsonPointer": {s.path.Pointer()}}})
	if err != nil {
		return client.Record{}, err
	}
	if !got.OK() {
		return client.Record{}, c.refusal(ctx, got, client.Record{ID: base.ID, Type: base.Type, Content: content})
	}
	// The reply holds no record, and nothing that a proxy could not have made up.
	stored, err := c.Get(ctx, base.ID)
	isStillThere := stored.Version == base.Version || !s.shiftsItems(base.Content) && record.Equal(stored.Content.At(s.path), base.Content.At(s.path))
	if err != nil || isStillThere {
		return client.Record{}, &client.UnknownOutcomeError{Cause: errors.New("the value could not be seen to be gone afterwards")}
	}
	return stored, nil
}

// asWritten tells the update's own work from the rest of the reply.
func (c *Client) asWritten(ctx context.Context, content *record.Node, how updatePlan, stored client.Record) client.Record {
	stored.AsWritten = content
	// Only the reply to a lone PUT is sure to show no later save at its path.
	if only := how.steps[0]; len(how.steps) == 1 && only.value != nil {
		only.value = stored.Content.At(only.path)
		stored.AsWritten = cmp.Or(only.applyTo(content), content)
	}
	if how.isVeiled {
		stored.Content = c.withGeneratedOf(ctx, stored, stored.AsWritten)
		return stored
	}
	script, isKnown, _ := c.scriptOf(ctx, stored.Type) // a failure leaves it unknown
	stored.IsScripted = script != "" || !isKnown || slices.ContainsFunc(record.Diff(stored.AsWritten, stored.Content), isCordrasOwn)
	return stored
}

// isCordrasOwn is a null that was dropped, or a number that was respelt.
func isCordrasOwn(change record.Change) bool {
	if change.Old.Kind() != record.Number || change.New.Kind() != record.Number {
		return change.Old.Kind() == record.Null && change.New == nil
	}
	old, _ := strconv.ParseFloat(change.Old.Text(), 64) // past the range both are infinite
	new, _ := strconv.ParseFloat(change.New.Text(), 64)
	return old == new
}
