//! Properties and tables as Arrow record batches and Parquet files.
