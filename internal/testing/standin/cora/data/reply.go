package data

// Action is an action link.
type Action struct {
	Method, Rel, URL, ContentType, Accept string
	Body                                  *Node
}

// Record is a record as one user gets it.
type Record struct {
	Data    *Node
	Actions []Action
	// Readable and Writable name the constrained parts that the user holds.
	Readable, Writable []string
	// IIIFServer is set if the record has an image there, under the name IIIFIdentifier.
	IIIFServer, IIIFIdentifier string
}

// List is a page of records, or of bare groups.
type List struct {
	From, To, Total int
	Of              string
	Records         []Record
	Groups          []*Node
}

// Follow gives the action that reads what a link points at, if the user is offered one.
type Follow func(link *Node) (Action, bool)

// Format writes replies.
type Format interface {
	Record(Record, Follow) ([]byte, error)
	List(List, Follow) ([]byte, error)
}

func (f Follow) actions(n *Node) []Action {
	if f != nil && (n.Kind == RecordLink || n.Kind == ResourceLink) {
		if action, offered := f(n); offered {
			return []Action{action}
		}
	}
	return nil
}
