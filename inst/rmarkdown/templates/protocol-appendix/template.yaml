name: DA-CRM protocol appendix
description: A dose-finding design with its operating characteristics.
create_dir: false
