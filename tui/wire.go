package tui

// wire ties the families of screens to the shell, and to each other.
func wire(actions []section) wiring {
	return wiring{
		actions: actions,
		hooks: hooks{
			start:      open,
			beforeKeys: runErrand,
			keepWork:   keepDrafts,
			heading:    headingText,
			status:     copyStatus,
			afterFrame: func(ui Context) {
				fetchWantedTitles(ui)
				checkAside(ui)
			},
			end: closeDrafts,
		},
		routes: routes{
			begin:  begin,
			browse: openBrowser,

			connect:       connect,
			discover:      discover,
			signIn:        askToSignIn,
			goOnline:      goOnline,
			inProfile:     switchAndRun,
			inProfileThat: inProfileThat,

			view:       viewID,
			viewRecord: viewRecord,
			addFile:    addFile,

			editAt:        editAt,
			editAsVersion: editAsVersion,
			merge:         openMerge,
			linkFile:      linkFile,
			relinkFile:    relinkFile,
			unlinkFile:    unlinkFile,
			resumeDraft:   resumeDraft,
			resumeEntry:   resumeEntry,

			offerDrafts: offerDrafts,

			openRun: showStoredRun,
			undoRun: askToUndoRun,
		},
	}
}
