"""The toolkit of the widgets: jobs, messages, Qt parts, the workspace, layers and style."""
