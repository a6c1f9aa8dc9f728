//! Correlation coefficients. Each is `None` unless both of its variables vary.

pub(super) fn pearson(points: &[(f64, f64)]) -> Option<f64> {
    let &(x0, y0) = points.first()?;
    if points.iter().all(|&(x, _)| x == x0) || points.iter().all(|&(_, y)| y == y0) {
        return None;
    }
    let sum = |term: &dyn Fn(f64, f64) -> f64| points.iter().map(|&(x, y)| term(x, y)).sum::<f64>();
    let n = points.len() as f64;
    let (mean_x, mean_y) = (sum(&|x, _| x) / n, sum(&|_, y| y) / n);
    let spread = sum(&|x, _| (x - mean_x).powi(2)) * sum(&|_, y| (y - mean_y).powi(2));
    Some((sum(&|x, y| (x - mean_x) * (y - mean_y)) / spread.sqrt()).clamp(-1.0, 1.0))
}

/// Pearson's coefficient of the ranks. Equal values share their mean rank.
pub(super) fn spearman(points: &[(f64, f64)]) -> Option<f64> {
    let (xs, ys): (Vec<_>, Vec<_>) = points.iter().copied().unzip();
    pearson(&ranks(&xs).into_iter().zip(ranks(&ys)).collect::<Vec<_>>())
}

fn ranks(values: &[f64]) -> Vec<f64> {
    let mut sorted = values.to_vec();
    sorted.sort_unstable_by(f64::total_cmp);
    let rank = |value: &f64| {
        let (below, up_to) =
            (sorted.partition_point(|it| it < value), sorted.partition_point(|it| it <= value));
        (below + up_to) as f64 / 2.0
    };
    values.iter().map(rank).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn matches_coefficients_worked_out_on_paper() {
        let points = [(1.0, 1.0), (2.0, 3.0), (3.0, 2.0)];
        assert_eq!(pearson(&points), Some(0.5));
        assert_eq!(spearman(&[(1.0, 9.0), (2.0, 8.0), (900.0, 7.0)]), Some(-1.0));
        let tied = spearman(&[(1.0, 5.0), (2.0, 5.0), (3.0, 6.0)]).unwrap();
        assert!((tied - 0.75f64.sqrt()).abs() < 1e-15);
    }

    #[test]
    fn a_constant_has_no_correlation() {
        assert_eq!(pearson(&[(0.1, 1.0), (0.1, 2.0), (0.1, 3.0)]), None);
        assert_eq!((pearson(&[(1.0, 1.0)]), spearman(&[])), (None, None));
    }
}
