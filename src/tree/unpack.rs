//! Getting at what lies inside a file: its members, or the document that it is.

use std::io;
use std::sync::Arc;

use rustix::io::Errno;

use super::cache::Item;
use super::content::guarded;
use super::folder::holder_of;
use super::{Class, Role, Source, Tree};
use crate::container::Container;

impl Tree {
    pub(super) fn container(&self, holder: &Source) -> io::Result<Arc<Container>> {
        let Class::Container(kind) = holder.class else { return Err(Errno::NOTDIR.into()) };
        let key = (holder.id, Role::Contents);
        let _once = holder.work.lock();
        if let Some(Item::Container(container)) = self.cache.get(key) {
            return Ok(container);
        }
        let outer = holder.member.map(|_| self.container(holder_of(holder))).transpose()?;
        let allowance = outer.map(|outer| outer.allowance_for(holder.status.size));
        let container =
            Arc::new(self.with_bytes(holder, |blob| {
                guarded(|| Container::open(kind, blob, &holder.name, allowance))
            })?);
        self.cache.insert(key, Item::Container(container.clone()));
        Ok(container)
    }
}
