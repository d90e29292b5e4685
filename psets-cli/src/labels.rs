pub(crate) use crate::sheet::apply_labels as apply;
