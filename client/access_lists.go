package client

import (
	"context"
	"maps"
	"slices"
	"strings"
)

// ListName names one of a record's access lists. It is stored in the history.
type ListName string

// The lists, besides those of MethodList.
const (
	ReaderList ListName = "readers"
	WriterList ListName = "writers"
	// PayloadReaderList is who may download the record's files.
	PayloadReaderList ListName = "payloadReaders"
)

const methodListPrefix = "methods/"

// MethodList is who may call one of the record's methods.
func MethodList(method string) ListName { return ListName(methodListPrefix + method) }

// Method is the one that a MethodList is for.
func (n ListName) Method() (method string, isMethod bool) {
	return strings.CutPrefix(string(n), methodListPrefix)
}

// FurtherAccessKeeper is an AccessKeeper that may have more lists than readers and writers.
type FurtherAccessKeeper interface {
	// FurtherLists are those that a record can have. It gives none where this server has none.
	FurtherLists(ctx context.Context, id string) ([]ListName, error)
}

// ListNames are the readers, the writers, and then the further lists that any of some records has.
func ListNames(all ...Access) []ListName {
	var methods []ListName
	names := []ListName{ReaderList, WriterList}
	for _, access := range all {
		for name := range access.Further {
			if _, isMethod := name.Method(); isMethod {
				methods = append(methods, name)
			} else {
				names = append(names, name)
			}
		}
	}
	slices.Sort(methods)
	return slices.Compact(append(names, methods...))
}

// List gives nil for a list that is left to the type.
func (a Access) List(name ListName) []string {
	switch name {
	case ReaderList:
		return a.Readers
	case WriterList:
		return a.Writers
	}
	return a.Further[name]
}

// With is a copy in which one list is replaced.
func (a Access) With(name ListName, ids []string) Access {
	switch name {
	case ReaderList:
		a.Readers = ids
	case WriterList:
		a.Writers = ids
	default:
		further := map[ListName][]string{}
		maps.Copy(further, a.Further)
		further[name] = ids
		if ids == nil {
			delete(further, name)
		}
		a.Further = further
	}
	return a
}
