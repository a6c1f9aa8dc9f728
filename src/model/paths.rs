//! Lets tests see which ways through an algorithm were taken. Outside tests it does nothing.

#[cfg(test)]
thread_local! {
    pub(crate) static TAKEN: std::cell::RefCell<std::collections::BTreeSet<&'static str>> =
        Default::default();
}

#[inline(always)]
pub(crate) fn taken(_path: &'static str) {
    #[cfg(test)]
    TAKEN.with_borrow_mut(|taken| taken.insert(_path));
}
