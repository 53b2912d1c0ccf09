package data

import "fmt"

// Message is an error in Cora's own words, capitals and stops included.
type Message string //nolint:errname // it is a text that goes on the wire

func (m Message) Error() string { return string(m) }

// Messagef formats a Message.
func Messagef(format string, values ...any) Message { return Message(fmt.Sprintf(format, values...)) }

var classes = map[Kind]string{Atomic: "Atomic", Group: "Group", RecordLink: "RecordLink", ResourceLink: "ResourceLink"}

// As returns Java's complaint if n cannot be used as the wanted kind. A record link is also a group.
func (n *Node) As(wanted Kind) error {
	if n.Kind == wanted || n.Kind == RecordLink && wanted == Group {
		return nil
	}
	return castFailure(classes[n.Kind], classes[wanted])
}

func castFailure(from, to string) Message {
	return Messagef("class %[1]s cannot be cast to class %[2]s (%[1]s and %[2]s are in unnamed module of loader 'app')",
		"se.uu.ub.cora.basicdata.data.CoraData"+from, "se.uu.ub.cora.data.Data"+to)
}
