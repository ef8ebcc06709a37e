//! Turning from the body to a note, header or comment, and back.

use std::mem;

use super::state::{Builder, OpenAside, short};
use crate::model::aside::{Aside, AsideKind};
use crate::model::flow::Mark;

impl Builder {
    pub fn in_aside(&self) -> bool {
        self.open_aside.is_some()
    }

    /// Sends what follows to a new aside, which starts in the default style and layout.
    /// Asides do not nest: one that is still open ends here.
    pub fn begin_aside(&mut self, kind: AsideKind, label: &str) {
        self.end_aside();
        mem::swap(&mut self.draft, &mut self.parked);
        let start = self.draft.seal();
        self.open_aside = Some(OpenAside {
            aside: Aside { kind, label: short(label).into(), blocks: start..start },
            body_style: mem::take(self.style_mut()),
            body_layout: mem::take(self.layout_mut()),
        });
    }

    /// Returns to the body, and anchors the aside there. A blank one is dropped, unless it is a note.
    pub fn end_aside(&mut self) {
        let Some(OpenAside { mut aside, body_style, body_layout }) = self.open_aside.take() else { return };
        self.end_open_paragraph();
        aside.blocks.end = self.draft.seal();
        let keep = aside.kind.is_note() || !self.draft.is_blank_from(aside.blocks.start);
        mem::swap(&mut self.draft, &mut self.parked);
        *self.style_mut() = body_style;
        *self.layout_mut() = body_layout;
        if keep {
            let anchor = Mark::Anchor(self.asides.len() as u32);
            if aside.kind.is_note() {
                self.mark(anchor)
            } else {
                self.draft.push_mark(anchor)
            }
            self.asides.push(aside);
        }
    }
}
