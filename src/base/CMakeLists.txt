add_stage(base USES fmt::fmt absl::flat_hash_map absl::flat_hash_set)
