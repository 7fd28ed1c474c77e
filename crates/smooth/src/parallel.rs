use rayon::prelude::*;

use crate::Error;

/// `solve` on each of `items`, in parallel if there are several. The error is the first one's.
pub(crate) fn each<T: Sync, R: Send>(
    items: &[T],
    solve: impl Fn(&T) -> Result<R, Error> + Sync + Send,
) -> Result<Vec<R>, Error> {
    let results: Vec<_> =
        if items.len() > 1 { items.par_iter().map(solve).collect() } else { items.iter().map(solve).collect() };
    results.into_iter().collect()
}
