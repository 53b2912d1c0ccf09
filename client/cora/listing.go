package cora

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"kartotek/internal/record"
	"kartotek/internal/text"
)

// listing is what a query found in a type's list.
type listing struct {
	query string
	found *window
}

// list stands in for a search that a type lacks.
func (h hunt) list(ctx context.Context, recordType string) (*window, error) {
	query := fmt.Sprintf("%q %q %v", recordType, h.query.Text, h.scope)
	if last := h.lastListing.Load(); last != nil && last.query == query && h.query.After != "" {
		return last.found, nil
	}
	got, err := h.call(ctx, fetching(typePath(recordType), listJSON))
	if err != nil {
		return nil, err
	}
	list := parse(got.Reply).Member("dataList")
	if !got.OK() || list == nil {
		return nil, h.failure(got, "list "+recordType)
	}
	words, titles := text.Words(h.query.Text), map[string]string{}
	var hits []envelope
	for _, each := range envelopesIn(list, got.to) {
		// Some storages give a record once for each of its storage terms.
		if _, seen := titles[each.id()]; !seen && h.scope.covers(each.info) && holdsWords(each, words) {
			titles[each.id()] = text.Fold(h.toRecord(h.outlook.definitions, each).Definition.Title(each.content))
			hits = append(hits, each)
		}
	}
	slices.SortFunc(hits, func(a, b envelope) int {
		return cmp.Or(cmp.Compare(titles[a.id()], titles[b.id()]), cmp.Compare(a.info.ID, b.info.ID))
	})
	found := &window{hits: hits, total: len(hits), start: 1, rows: len(hits)}
	h.lastListing.Store(&listing{query, found})
	return found, nil
}

// holdsWords reports whether a record has all the words, of which the last may be unfinished.
func holdsWords(candidate envelope, words []string) bool {
	if len(words) == 0 {
		return true
	}
	held := appendWords(text.Words(candidate.info.ID), candidate.content.WithoutMember(recordInfo))
	for i, word := range words {
		if !slices.ContainsFunc(held, func(own string) bool { return own == word || i == len(words)-1 && strings.HasPrefix(own, word) }) {
			return false
		}
	}
	return true
}

func appendWords(words []string, node *record.Node) []string {
	if targetOf(node) != "" {
		return words
	}
	words = append(words, text.Words(node.Text())...)
	for _, child := range node.Children() {
		words = appendWords(words, child)
	}
	return words
}
